import { html, type PropertyValues, type TemplateResult } from "lit";
import { property, state } from "lit/decorators.js";
import { element, fieldOf, uniqueId, View } from "./view";

/** Text to take away. Where the clipboard is forbidden, it is selected for the user to copy. */
@element("sp-copy")
export class CopyBox extends View {
  @property() label = "";
  @property({ attribute: false }) text = "";
  @state() private outcome = "";
  private readonly boxId = uniqueId();

  protected override willUpdate(changed: PropertyValues<this>): void {
    if (changed.has("text")) this.outcome = "";
  }

  protected override render(): TemplateResult {
    return html`<label for=${this.boxId}>${this.label} <span class="note" role="status">${this.outcome}</span></label>
      <input id=${this.boxId} type="text" readonly .value=${this.text} @focus=${(event: Event) => fieldOf(event).select()} />
      <button aria-label="Copy: ${this.label}" @click=${this.copy}>Copy</button>`;
  }

  private async copy(): Promise<void> {
    const box = this.querySelector("input");
    box?.focus();
    // The older command works in frames that are denied the clipboard, where the newer logs an error.
    const copied =
      document.execCommand("copy") ||
      (await navigator.clipboard?.writeText(this.text).then(
        () => true,
        () => false,
      ));
    this.outcome = copied ? "Copied." : "Selected: press Ctrl+C to copy.";
  }
}
