// A leader's mix: in words, and as a table to type in.

import type { Scenario } from "#wasm";
import type { GridModel } from "../../grid/model";
import { at, range, setStrategy } from "../../state/scenario";
import { listed, percent } from "../../ui/format";

/** Chances below this are left out of a sentence. */
const UNSPOKEN = 0.005;
const MOST_SPOKEN = 3;

const sum = (values: number[]): number => values.reduce((total, value) => total + value, 0);

export const evenMix = (count: number): number[] => range(count).map(() => 1 / count);

export const sureOf = (count: number, choice: number): number[] => range(count).map((k) => Number(k === choice));

/** Such as "Plan 3", or "60% Up and 40% Down". `fractions` take the place of the percentages. */
export function mixText(mix: number[], names: string[], fractions?: string[]): string {
  const played = [...mix.keys()].filter((k) => at(mix, k) >= (fractions ? Number.MIN_VALUE : UNSPOKEN));
  if (played.length === 1) return at(names, at(played, 0));
  if (names.length > 2 && mix.every((chance) => Math.abs(chance - 1 / mix.length) < 1e-3 / mix.length))
    return "an even mix";
  if (played.length > MOST_SPOKEN) return `a mix of ${played.length}`;
  return listed(played.map((k) => `${fractions?.[k] ?? percent(at(mix, k))} ${names[k]}`));
}

/** `shares` made to add up to `total`, evenly if they are all 0. */
function scaledTo(shares: number[], total: number): number[] {
  const [whole, left] = [sum(shares), Math.max(0, total)];
  return shares.map((share) => Number((whole > 0 ? (left * share) / whole : left / shares.length).toFixed(14)));
}

/** Later chances give way first, so that a mix can be typed in order. */
export function withChance(mix: number[], index: number, chance: number): number[] {
  if (!(chance >= 0 && chance <= 1)) throw new Error("a chance must be from 0 to 1");
  const [earlier, later] = [mix.slice(0, index), mix.slice(index + 1)];
  const left = 1 - sum(earlier) - chance;
  return later.length > 0 && left > -1e-12
    ? [...earlier, chance, ...scaledTo(later, left)]
    : scaledTo([...earlier, ...later], 1 - chance).toSpliced(index, 0, chance);
}

/** The nearest mix in whole percentages, for a click that may be outside the picture's mixes. */
export function roundedMix(shares: number[]): number[] {
  const percents = scaledTo(
    shares.map((share) => Math.max(0, share)),
    100,
  ).map(Math.round);
  const top = percents.indexOf(Math.max(...percents));
  return percents.with(top, at(percents, top) + 100 - sum(percents)).map((each) => each / 100);
}

export function mixGrid<S extends Scenario>(label: string, names: string[], mix: number[]): GridModel<S> {
  const [across, chance] = [names.length <= 4, { names: ["Chance"] }];
  let written: S | undefined;
  return {
    label,
    picture: "strategy",
    rows: across ? chance : { names },
    columns: across ? { names } : chance,
    get: (row, column) => mix[row + column],
    set: (draft, row, column, _part, value) => {
      // The first write to a draft takes over what is on show; later ones, as in a paste, add to it.
      const before = (written === draft && draft.solver?.start) || mix;
      written = draft;
      setStrategy(draft, withChance(before, row + column, Number(value)));
    },
    holdsChances: true,
    negligible: 5e-4,
    marks: (row, column) => ({ shade: mix[row + column] }),
  };
}
