import { html, nothing, type TemplateResult } from "lit";
import type { Scenario } from "#wasm";
import { linkTo, siteIsPublic } from "../state/address";
import { failure } from "../ui/parts";
import "../ui/copy-box";

/** What a student can do with an attempt. `check` is absent while there is nothing to check. */
export function attemptActions(
  scenario: Scenario,
  check: (() => void) | undefined,
  reveal: () => void,
): TemplateResult {
  const { link, refusal } = linkTo(scenario);
  return html`<p class="row">
      <button class="primary" ?disabled=${!check} @click=${check}>Check my answer</button>
      <button @click=${reveal}>Reveal the answer</button>
    </p>
    ${link ? html`<sp-copy label="Link to my attempt" .text=${link}></sp-copy>` : failure(refusal)}
    ${link && !siteIsPublic() ? html`<p class="note">This page is not on the web. To see the attempt, add the link’s part from # on to the address of any copy of it.</p>` : nothing}`;
}
