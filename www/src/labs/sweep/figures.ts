// The best strategy and its value, against a slider.

import type { SweepPoint } from "../../engine/tasks";
import type { Figure, FigureLayer } from "../../plot/figure";
import { lineFigure } from "../../plot/figures";
import { seriesInk } from "../../plot/palette";
import { largest, sentenceCase } from "../../ui/format";
import type { GameSlider } from "../sliders";

/** What a lab calls the things that are plotted. */
export interface SweepNaming {
  /** Such as "welfare". */
  objective: string;
  /** What an entry of the strategy is, such as "chance". */
  amount: string;
  entry(index: number): string;
}

const MOST_LINES = 6;
/** An entry that never reaches this share of the largest is not drawn. */
const NEGLIGIBLE = 1e-3;

/** `points` are in the order of their values, which lie in `range`. */
export function sweepFigures(
  { label, value }: GameSlider,
  range: [number, number],
  points: SweepPoint[],
  naming: SweepNaming,
): Figure[] {
  const [x, xs] = [{ label, range }, points.map(({ at }) => at)];
  const more: FigureLayer[] = [{ mark: "upright", ink: "grey", rows: [[value]], open: true, name: `${label} now` }];
  const objective = sentenceCase(naming.objective);
  const values = points.map((point) => point.objective ?? Number.NaN);
  const { drawn, left } = largestEntries(points);
  const lines = drawn.map((entry, k) => ({
    name: naming.entry(entry),
    ink: seriesInk(k),
    values: points.map(({ entries }) => entries?.get(entry) ?? Number.NaN),
    dotted: true,
    // Entries are often equal, and then the later line would hide the earlier.
    dashed: k % 2 === 1,
  }));
  const amount = lines.length === 1 ? lines[0]?.name : sentenceCase(naming.amount);
  return [
    lineFigure(
      `${objective} at the best strategy, as ${label} changes`,
      x,
      { label: objective },
      xs,
      [{ name: objective, ink: "blue", values, dotted: true }],
      { more },
    ),
    lineFigure(`The best strategy, as ${label} changes`, x, { label: amount, include: 0 }, xs, lines, {
      more,
      note: left > 0 ? `Only the ${MOST_LINES} largest entries are drawn.` : undefined,
    }),
  ];
}

function largestEntries(points: SweepPoint[]): { drawn: number[]; left: number } {
  const sizes = new Map<number, number>();
  for (const { entries = [] } of points)
    for (const [entry, value] of entries) sizes.set(entry, Math.max(sizes.get(entry) ?? 0, Math.abs(value)));
  const least = sizes.size > MOST_LINES ? NEGLIGIBLE * largest([...sizes.values()]) : 0;
  const ranked = [...sizes].filter(([, size]) => size >= least).sort(([, a], [, b]) => b - a);
  const drawn = ranked.slice(0, MOST_LINES).map(([entry]) => entry);
  return { drawn: drawn.sort((a, b) => a - b), left: ranked.length - drawn.length };
}
