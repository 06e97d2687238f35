// Parameters that differ between students, and what the teacher must know of their variants.

import { html, nothing } from "lit";
import type { KeyEntry, Offered, Scenario, SliderRange } from "#wasm";
import type { VariantKey } from "../../engine/homework-jobs";
import type { Store } from "../../state/store";
import { counted, listed, rounded } from "../../ui/format";
import { ENDS, numberField } from "../../ui/number-field";
import { type Content, checkbox, warning } from "../../ui/parts";
import { numbersText } from "./words";

/** So many parameters are offered. */
const MOST_OFFERED = 30;

/** About a fifth either way, in round steps. A whole number stays whole. */
function around(value: number): SliderRange {
  const unit = 10 ** Math.floor(Math.log10(Math.abs(value) / 10 || 1));
  const step = Number.isInteger(value) ? Math.max(1, unit) : unit;
  const reach = step * Math.max(1, Math.round(Math.abs(value) / 5 / step));
  const [from = 0, to = 0] = [value - reach, value + reach].map((end) => Number(end.toPrecision(12)));
  return { from: value >= 0 && from <= 0 ? value : from, to, step };
}

function setRange(draft: Scenario, name: string, range: SliderRange | undefined): void {
  const { [name]: _, ...others } = draft.view?.vary ?? {};
  const vary = range ? { ...others, [name]: range } : others;
  draft.view = { ...draft.view, vary: Object.keys(vary).length > 0 ? vary : undefined };
}

export function varyFields(store: Store, offered: Offered[]): Content {
  const { game, view } = store.scenario;
  const [ranges, values] = [view?.vary ?? {}, { ...game, ...("parameters" in game && game.parameters) }].map(
    (each) => new Map<string, unknown>(Object.entries(each)),
  );
  const parameters = offered.filter(({ role }) => role === "parameter").map(({ name }) => name);
  const rows = [...new Set([...parameters.slice(0, MOST_OFFERED), ...(ranges?.keys() ?? [])])].map((name) => {
    const range = ranges?.get(name) as Required<SliderRange> | undefined;
    const toggle = (on: boolean): void =>
      store.editOrTell((draft) => setRange(draft, name, on ? around(Number(values?.get(name))) : undefined));
    const field = ([end, label]: (typeof ENDS)[number]): Content =>
      range &&
      numberField(store, {
        label,
        key: `${label}, for varying ${name}`,
        value: range[end],
        write: (draft, value) => setRange(draft, name, { ...range, [end]: value }),
      });
    return html`<div class="row fields" role="group" aria-label="Varying ${name}">${checkbox(`Vary ${name} by student`, Boolean(range), toggle)}${ENDS.map(field)}</div>`;
  });
  return rows.length > 0 ? html`<div class="varying">${rows}</div>` : nothing;
}

/** About one question: over all variants, and in the `entry` on show. `show` turns to a variant. */
export function keyCautions(
  keys: VariantKey[],
  question: number,
  show: (index: number) => void,
  entry?: KeyEntry,
): Content {
  const where = (holds: (entry: KeyEntry) => unknown, told: (entry: KeyEntry) => string): Content => {
    const found = [...keys.entries()].filter(([, { entries }]) => entries[question] && holds(entries[question]));
    const [[first = 0, key] = []] = found;
    const example = entry && holds(entry) ? entry : key?.entries[question];
    if (!example) return "";
    if (!key || found.length === keys.length) return told(example);
    return html`In ${found.length} of ${counted(keys.length, "variant")}: ${told(example)}
      <button class="link" @click=${() => show(first)}>Show ${numbersText(key.numbers)}</button>`;
  };
  const unsound = where(
    ({ problem }) => problem,
    ({ problem }) => `There is no sound answer: ${problem}.`,
  );
  return [
    unsound ? html`<p class="failure" role="alert">${unsound}</p>` : nothing,
    warning(
      where(
        ({ others }) => others.length > 0,
        ({ right, others }) =>
          `The answer is not unique. ${listed([...right, ...others].map((value) => rounded(value, 4)))} are all taken as right, and there may be more.`,
      ),
    ),
    warning(
      where(
        ({ proved, problem }) => !proved && !problem,
        () => "This answer is the best found, and is not proved.",
      ),
    ),
    warning(
      where(
        ({ blunt }) => blunt,
        () => "A known mistake gives the right answer too.",
      ),
    ),
  ];
}
