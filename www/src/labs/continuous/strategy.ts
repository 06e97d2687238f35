// The leader's strategy, as a grid that the user can take over.

import type { Scenario } from "#wasm";
import type { GridModel, Slices } from "../../grid/model";
import { range, setStrategy } from "../../state/scenario";
import { largest, withoutNoise } from "../../ui/format";

/** A grid over the leader's strategy: which entry, if any, each cell holds. */
export type StrategyLayout<S> = Pick<
  GridModel<S>,
  "label" | "rows" | "columns" | "parts" | "slice" | "holdsChances"
> & {
  entry(row: number, column: number, part: number): number | undefined;
  slices?: Slices<StrategyLayout<S>>;
};

/** An entry below this share of the largest is shown as 0. */
export const NEGLIGIBLE_SHARE = 5e-4;

/** A strategy may have millions of entries, and its table is drawn often. */
const tops = new WeakMap<number[], number>();

function topOf(strategy: number[]): number {
  let top = tops.get(strategy) ?? 0;
  if (!tops.has(strategy))
    for (let k = 0; k < strategy.length; k++) top = Math.max(top, Math.abs(strategy[k] as number));
  tops.set(strategy, top);
  return top;
}

export function strategyGrid<S extends Scenario>(
  { entry, slices, ...layout }: StrategyLayout<S>,
  strategy: number[],
  noise = 0,
): GridModel<S> {
  const top = withoutNoise(topOf(strategy), noise);
  const get = (row: number, column: number, part: number): number | undefined =>
    strategy[entry(row, column, part) ?? -1];
  const strongest = (row: number, column: number): number =>
    largest(range(layout.parts ? 2 : 1).map((part) => Math.abs(get(row, column, part) ?? 0)));
  let written: S | undefined;
  return {
    ...layout,
    picture: "strategy",
    slices: slices && {
      count: slices.count,
      at(index) {
        const [caption, slice] = slices.at(index);
        return [caption, strategyGrid(slice, strategy, noise)];
      },
    },
    get,
    set: (draft, row, column, part, value) => {
      // The first write to a draft takes over what is on show; later ones, as in a paste, add to it.
      if (written !== draft) setStrategy(draft, strategy.slice());
      written = draft;
      const at = entry(row, column, part);
      if (at !== undefined) draft.solver?.start?.splice(at, 1, Number(value));
    },
    negligible: Math.max(NEGLIGIBLE_SHARE * top, noise),
    marks: (row, column) => ({ shade: strongest(row, column) / (top || 1) }),
  };
}
