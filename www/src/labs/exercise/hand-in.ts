// The student's ways to hand an attempt in, where no course site takes it.

import { html } from "lit";
import { siteIsPublic, siteIsThisPage } from "../../state/address";
import type { Store } from "../../state/store";
import { downloadJson } from "../../ui/download";
import { withLink } from "../../ui/link";
import { type Content, note, textField, warning } from "../../ui/parts";
import "../../ui/copy-box";

export function handIn(store: Store): Content {
  const { scenario } = store;
  const name = scenario.view?.student ?? "";
  const rename = (text: string): unknown =>
    store.edit((draft) => Object.assign(draft.view ?? {}, { student: text || undefined }), "student");
  // An address is added only where it is known to open for the teacher.
  const text = (link: string): string => (siteIsThisPage() && siteIsPublic() ? link : link.replace(/^[^#]*#/, ""));
  const save = (): unknown => downloadJson(`${name} ${scenario.title ?? "attempt"}`, scenario);
  const holds = name.trim() ? "name and your answer" : "answer, and your name once you type it";
  // A sandbox drops a download without telling the page.
  const ifBlocked = window.parent === window ? "" : " If no file appears, this site blocks downloads: copy the text.";
  return html`<div class="hand-in screen-only" role="group" aria-label="Hand in">
    ${textField("Your name", name, rename)}
    ${warning(store.drafts.caveat)}
    ${withLink(scenario, (link) => html`<sp-copy label="Text to hand in" .text=${text(link)}></sp-copy>`)}
    <button @click=${save}>Save as a file</button>
    ${note(`Hand in the text or the file. Each holds your ${holds}.${ifBlocked}`)}
  </div>`;
}
