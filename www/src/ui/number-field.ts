import { html, nothing, type PropertyValues, type TemplateResult } from "lit";
import { property, state } from "lit/decorators.js";
import { live } from "lit/directives/live.js";
import { tryTo } from "../engine/problem";
import { PageScenario } from "../engine/solver";
import { type Refusal, whenChecked } from "../state/store";
import { element, fieldOf, uniqueId, View } from "./view";

export type Slider = { min: number; max: number; step: number };

interface NumberSpec {
  label: string;
  value: number;
  /** The slider's usual range. It stretches to hold a value typed outside it. */
  slider?: Slider;
  disabled?: boolean;
  commit(value: number): Refusal;
}

export const numberField = (spec: NumberSpec): TemplateResult => html`<sp-number .spec=${spec}></sp-number>`;

/** A slider around any value: from 0 to a round number past it. */
export function sliderAround(value: number): Slider {
  const unit = 10 ** Math.floor(Math.log10(Math.abs(value) || 1));
  const bounds = Number((unit * Math.ceil((2 * Math.abs(value)) / unit || 1)).toPrecision(3));
  return { min: value < 0 ? -bounds : 0, max: value < 0 ? 0 : bounds, step: unit / 20 };
}

/** A number to type or slide. A refused value stays in the box, with the reason under it. */
@element("sp-number")
export class NumberField extends View {
  @property({ attribute: false }) spec!: NumberSpec;
  @state() private refused?: { text: string; reason: string };
  /** What was typed or slid to, while a large game is being checked. */
  @state() private waiting?: { text: string };
  private readonly boxId = uniqueId();
  /** Fixed while the slider itself is the cause of change, or the thumb would run from the pointer. */
  private bounds?: Slider;
  private slidTo?: number;

  protected override willUpdate(changed: PropertyValues<this>): void {
    const { value, slider, label } = this.spec;
    const before = changed.get("spec");
    if (before && (before.value !== value || before.label !== label)) this.refused = undefined;
    if (changed.has("spec") && ((value !== this.slidTo && !this.waiting) || before?.label !== label)) {
      this.bounds = slider && { ...slider, min: Math.min(slider.min, value), max: Math.max(slider.max, value) };
    }
  }

  protected override render(): TemplateResult {
    const { label, value, disabled } = this.spec;
    const { boxId, bounds, refused, waiting } = this;
    return html`<label for=${boxId}>${label}</label>
      ${
        bounds
          ? html`<input type="range" aria-label="${label}, slider" min=${bounds.min} max=${bounds.max} step=${bounds.step}
            .value=${live(waiting?.text ?? String(value))} ?disabled=${disabled} @input=${this.slide} />`
          : nothing
      }
      <input id=${boxId} type="text" autocomplete="off" spellcheck="false" .value=${(waiting ?? refused)?.text ?? (Math.abs(value) >= 1e6 ? value.toExponential().replace("+", "") : String(Number(value.toPrecision(12))))} ?disabled=${disabled}
        aria-busy=${Boolean(waiting)} aria-invalid=${Boolean(refused)} aria-describedby=${refused ? `${boxId}-why` : nothing} @change=${this.type} />
      ${refused ? html`<p id="${boxId}-why" class="failure" role="alert">${label}: ${refused.reason}</p>` : nothing}`;
  }

  private slide(event: Event): void {
    this.slidTo = Number(fieldOf(event).value);
    this.type(event);
  }

  private type(event: Event): void {
    const text = fieldOf(event).value;
    const { value: refusal, problem } = tryTo(() => this.spec.commit(PageScenario.parseNumber(text)));
    const waiting = { text };
    this.waiting = waiting;
    whenChecked(problem ?? refusal, (refused) => {
      if (this.waiting !== waiting) return;
      this.waiting = undefined;
      this.refused = refused && { text, reason: `${refused.reason}.` };
    });
  }
}
