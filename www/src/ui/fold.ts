import { html, nothing, type TemplateResult } from "lit";
import { property, state } from "lit/decorators.js";
import type { Content } from "./parts";
import { element, View } from "./view";

export const fold = (heading: string, content: () => Content): TemplateResult =>
  html`<sp-fold .heading=${heading} .content=${content}></sp-fold>`;

/** A folded section, whose content is worked out only while it is open. */
@element("sp-fold")
export class Fold extends View {
  @property() heading = "";
  @property({ attribute: false }) content!: () => Content;
  @state() private open = false;

  protected override render(): TemplateResult {
    const toggle = (event: Event): void => {
      this.open = (event.target as HTMLDetailsElement).open;
    };
    return html`<details @toggle=${toggle}>
      <summary>${this.heading}</summary>${this.open ? html`<div class="stack">${this.content()}</div>` : nothing}
    </details>`;
  }
}
