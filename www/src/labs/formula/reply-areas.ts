// Where a player is indifferent over a range of replies to a whole range of choices, its replies fill an area.

import type { ReplyGraph } from "#wasm";
import { at } from "../../state/scenario";

type Range = ReplyGraph["ranges"][number];

/** Joins the ranges that overlap at neighbouring points of the curve. `areas` are outlines, and `alone` are the other ranges. */
export function replyAreas({ curve, ranges }: ReplyGraph): { areas: [number, number][][]; alone: Range[] } {
  const places = new Map<number, { before: number; after: number; isFirst: boolean; isLast: boolean }>();
  // The ranges were found along the lowest reply, whose stretches come first.
  for (const { points } of curve.stretches.toReversed()) {
    for (let k = 1; k + 1 < points.length; k++) {
      const [[before], [x], [after]] = [at(points, k - 1), at(points, k), at(points, k + 1)];
      places.set(x, { before, after, isFirst: k === 1, isLast: k + 2 === points.length });
    }
  }
  const runs: Range[][] = [];
  for (const range of ranges) {
    const [x, low, high] = range;
    const leadsHere = ([lastX, lastLow, lastHigh]: Range): boolean =>
      lastX === places.get(x)?.before && Math.max(low, lastLow) < Math.min(high, lastHigh);
    const run = runs.find((run) => leadsHere(at(run, run.length - 1)));
    if (run) run.push(range);
    else runs.push([range]);
  }
  const outline = (run: Range[]): [number, number][] => {
    const [[firstX, ...first], [lastX, ...last]] = [at(run, 0), at(run, run.length - 1)];
    const [start, end] = [places.get(firstX), places.get(lastX)];
    // No range is given at the ends of a stretch, and an area that comes up to one goes on to it.
    const whole: Range[] = [
      [start?.isFirst ? start.before : firstX, ...first],
      ...run,
      [end?.isLast ? end.after : lastX, ...last],
    ];
    const edge = (side: 1 | 2): [number, number][] => whole.map((range) => [range[0], range[side]]);
    return [...edge(1), ...edge(2).reverse()];
  };
  return {
    areas: runs.filter(({ length }) => length > 1).map(outline),
    alone: runs.filter(({ length }) => length === 1).flat(),
  };
}
