import { html, type TemplateResult } from "lit";
import type { Scenario } from "#wasm";
import { siteIsPublic } from "../state/address";
import { withLink } from "../ui/link";
import { type Content, note } from "../ui/parts";
import "../ui/copy-box";

/** What a student can do with an attempt. `check` is absent while there is nothing to check. */
export function attemptActions(
  scenario: Scenario,
  check: (() => void) | undefined,
  reveal: () => void,
): TemplateResult {
  const handIn = (link: string): Content => [
    html`<sp-copy label="Link to my attempt" .text=${link}></sp-copy>`,
    note(
      siteIsPublic()
        ? ""
        : "This page is not on the web. To see the attempt, add the link’s part from # on to the address of any copy of it.",
    ),
  ];
  return html`<p class="row">
      <button class="primary" ?disabled=${!check} @click=${check}>Check my answer</button>
      <button @click=${reveal}>Reveal the answer</button>
    </p>
    <div class="stack screen-only">${withLink(scenario, handIn)}</div>`;
}
