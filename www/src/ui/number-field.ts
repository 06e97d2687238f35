import { html, nothing, type TemplateResult } from "lit";
import { property, state } from "lit/decorators.js";
import { live } from "lit/directives/live.js";
import type { Scenario, SliderRange } from "#wasm";
import { PageScenario } from "../engine/solver";
import type { Field } from "../state/drafts";
import type { Store } from "../state/store";
import { element, fieldOf, uniqueId, View } from "./view";

/** One that `follows` its value would run from the pointer, so it is kept in the scenario once it is used. */
export type Slider = Required<SliderRange> & { follows?: boolean };

interface NumberSpec<S> {
  label: string;
  /** Where the label is not the only one of its kind. */
  key?: string;
  value: number;
  /** The slider's range, from `sliderFor`. */
  slider?: Slider;
  /** Whether it takes "50%". */
  isChance?: boolean;
  disabled?: boolean;
  write(draft: S, value: number): unknown;
}

export const numberField = <S extends Scenario>(store: Store<S>, spec: NumberSpec<S>): TemplateResult =>
  html`<sp-number .store=${store} .spec=${spec}></sp-number>`;

/** A slider around any value: from 0 to a round number past it. */
export function sliderAround(value: number): Slider {
  const unit = 10 ** Math.floor(Math.log10(Math.abs(value) || 1));
  const end = Number((unit * Math.ceil((2 * Math.abs(value)) / unit || 1)).toPrecision(3));
  return {
    from: value < 0 ? -end : 0,
    to: value < 0 ? 0 : end,
    step: Number((unit / 20).toPrecision(1)),
    follows: true,
  };
}

const ownRange = ({ view }: Scenario, label: string): SliderRange | undefined =>
  new Map(Object.entries(view?.ranges ?? {})).get(label);

const stretched = (range: Slider, value: number): Slider =>
  value >= range.from && value <= range.to
    ? range
    : { from: Math.min(range.from, value), to: Math.max(range.to, value), step: range.step, follows: true };

/** The scenario's own range for a slider, or else the `usual` one, stretched to hold the value. */
export function sliderFor(scenario: Scenario, label: string, value: number, usual: Slider): Slider {
  const own = ownRange(scenario, label);
  return own ? { ...own, step: own.step ?? sliderAround((own.to - own.from) / 2).step } : stretched(usual, value);
}

function setRange(draft: Scenario, label: string, range: SliderRange | undefined): void {
  const { [label]: _, ...others } = draft.view?.ranges ?? {};
  const kept = range && { [label]: { from: range.from, to: range.to, step: range.step } };
  draft.view = { ...draft.view, ranges: { ...others, ...kept } };
}

const rangeKey = (label: string): string => `, for the range of ${label}`;

export const ENDS = [
  ["from", "From"],
  ["to", "To"],
  ["step", "Step"],
] as const;

/** The fields that set a slider's or a sweep's range. */
export function rangeFields(store: Store, label: string, range: Slider): TemplateResult {
  const fields = ENDS.map(([end, name]) => {
    const write = (draft: Scenario, value: number): void => {
      const { from, to, step }: Slider = { ...range, [end]: value };
      setRange(draft, label, { from, to, step: end === "step" || step <= to - from ? step : undefined });
    };
    return numberField(store, { label: name, key: name + rangeKey(label), value: range[end], write });
  });
  const reset = (): unknown => store.edit((draft) => setRange(draft, label, undefined));
  return html`<div class="row range screen-only" role="group" aria-label="Range of ${label}">
    ${fields}<button class="quiet" ?disabled=${!ownRange(store.scenario, label)} @click=${reset}>Automatic</button>
  </div>`;
}

/** A number to type or slide. */
@element("sp-number")
export class NumberField extends View {
  @property({ attribute: false }) store!: Store;
  @property({ attribute: false }) spec!: NumberSpec<Scenario>;

  @state() private showsRange = false;
  private readonly boxId = uniqueId();

  private field(isSlid: boolean): Field {
    const { label, key = label, value, slider, isChance, write } = this.spec;
    return {
      key: `number:${key}`,
      label: key,
      value: Math.abs(value) >= 1e6 ? value.toExponential().replace("+", "") : String(Number(value.toPrecision(12))),
      write: (draft, text) => {
        const typed = isChance ? PageScenario.parseChance(text) : PageScenario.parseNumber(text);
        write(draft, typed);
        // No range can be guessed from 0.
        const isKept = ownRange(draft, label) || (slider?.follows && (isSlid || typed === 0));
        const range = slider && isKept ? stretched(slider, typed) : undefined;
        if (range?.follows) setRange(draft, label, range);
      },
    };
  }

  protected override render(): TemplateResult {
    const [boxId, store, { label, value, slider, disabled }] = [this.boxId, this.store, this.spec];
    const showsRange = this.showsRange || Object.keys(store.drafts.all).some((key) => key.endsWith(rangeKey(label)));
    const { text, problem, waiting = false } = store.drafts.shown(this.field(false));
    const enter =
      (isSlid: boolean) =>
      (event: Event): void =>
        store.drafts.enter(this.field(isSlid), fieldOf(event).value, isSlid ? label : undefined);
    const toggle = (): unknown => Object.assign(this, { showsRange: !showsRange });
    return html`<label for=${boxId}>${label}</label>
      ${
        slider &&
        html`<span class="slider"><input type="range" aria-label="${label}, slider" min=${slider.from} max=${slider.to} step=${slider.step}
            .value=${live(waiting ? text : String(value))} ?disabled=${disabled} @input=${enter(true)} />
          <button class="quiet screen-only" title="Set the range" aria-label="Set the range of ${label}" aria-expanded=${showsRange} ?hidden=${disabled} @click=${toggle}>
            <svg viewBox="0 0 16 10" aria-hidden="true"><path d="M1 1v8M15 1v8M4 5h8M6 3 4 5l2 2M10 3l2 2-2 2" /></svg></button></span>`
      }
      <input id=${boxId} type="text" autocomplete="off" spellcheck="false" .value=${text} ?disabled=${disabled}
        aria-busy=${waiting} aria-invalid=${Boolean(problem)} aria-describedby=${problem ? `${boxId}-why` : nothing} @change=${enter(false)} />
      ${
        problem &&
        html`<div class="failure banner"><p id="${boxId}-why" role="alert">${label}: ${problem.reason}.</p>
          <button @click=${() => store.drafts.discard(this.field(false).key)}>Back to ${this.field(false).value}</button></div>`
      }
      ${slider && showsRange ? rangeFields(store, label, slider) : nothing}`;
  }
}
