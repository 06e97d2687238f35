// The best strategy and its value, against a slider.

import type { SweepPoint } from "../../engine/tasks";
import type { Figure, FigureLayer } from "../../plot/figure";
import { lineFigure } from "../../plot/figures";
import { seriesInk } from "../../plot/palette";
import { largest, largestOf, sentenceCase } from "../../ui/format";
import type { LeaderNaming, Quantities } from "../naming";
import type { GameSlider } from "../sliders";

const MOST_LINES = 6;
/** An entry that never reaches this share of the largest is not drawn. */
const NEGLIGIBLE = 1e-3;

const placesOf = (points: SweepPoint[]): number[] => points.map(({ at }) => at);

const nowMark = (label: string, value: number): FigureLayer[] => [
  { mark: "upright", ink: "grey", rows: [[value]], open: true, name: `${label} now` },
];

/** In each of these, `points` are in the order of their values, which lie in `range`. */
export function valueFigure(
  { label, value }: GameSlider,
  range: [number, number],
  points: SweepPoint[],
  naming: LeaderNaming,
): Figure {
  const objective = sentenceCase(naming.objective);
  return lineFigure(
    `${objective} at the best strategy, as ${label} changes`,
    { label, range },
    { label: objective },
    placesOf(points),
    [{ name: objective, ink: "blue", values: points.map((point) => point.objective ?? Number.NaN), dotted: true }],
    { more: nowMark(label, value) },
  );
}

export function strategyFigure(
  { label, value }: GameSlider,
  range: [number, number],
  points: SweepPoint[],
  naming: LeaderNaming,
): Figure {
  const { drawn, left } = largestEntries(points);
  const lines = drawn.map((entry, k) => ({
    name: naming.entry(entry),
    ink: seriesInk(k),
    values: points.map(({ strategy }) => strategy?.[entry] ?? Number.NaN),
    dotted: true,
    // Entries are often equal, and then the later line would hide the earlier.
    dashed: k % 2 === 1,
  }));
  const y = { label: lines.length === 1 ? lines[0]?.name : sentenceCase(naming.amount), include: 0 };
  return {
    ...lineFigure(`The best strategy, as ${label} changes`, { label, range }, y, placesOf(points), lines, {
      more: nowMark(label, value),
      note: points.some(({ missing, strategy }) => !missing && !strategy)
        ? "The strategy is too large to keep at each value."
        : left > 0
          ? `The ${MOST_LINES} largest entries are drawn. The table and its CSV have them all.`
          : undefined,
    }),
    table() {
      const entries = [...(points.find(({ strategy }) => strategy)?.strategy?.keys() ?? [])];
      return [
        [label, ...entries.map(naming.entry)],
        ...points.map(({ at, strategy }) => [at, ...entries.map((k) => strategy?.[k] ?? null)]),
      ];
    },
  };
}

/** One quantity's plot, with the table of them all. `known` has each point's. */
export function quantityFigure(
  { label, value }: GameSlider,
  range: [number, number],
  points: SweepPoint[],
  known: (Quantities | undefined)[],
  name: string,
): Figure {
  const [xs, names] = [
    placesOf(points),
    [...new Set(known.flatMap((each) => each?.rows.map((row) => row.name) ?? []))],
  ];
  const columns = [...new Set(known.flatMap((each) => each?.columns ?? []))];
  const rows = known.map((each) => new Map(each?.rows.map((row) => [row.name, row.values])));
  const lookUp = (k: number, quantity: string, column: string): number | undefined =>
    rows[k]?.get(quantity)?.[known[k]?.columns.indexOf(column) ?? 0];
  const lines = columns.map((column, c) => ({
    name: columns.length > 1 ? column : name,
    ink: seriesInk(c),
    values: xs.map((_, k) => lookUp(k, name, column) ?? Number.NaN),
    dotted: true,
    dashed: c > 0,
  }));
  return {
    ...lineFigure(`${name}, as ${label} changes`, { label, range }, { label: name, include: 0 }, xs, lines, {
      more: nowMark(label, value),
    }),
    table: () => [
      [label, ...columns.flatMap((column, c) => names.map((each) => (c > 0 ? `${each} (${column})` : each)))],
      ...xs.map((x, k) => [x, ...columns.flatMap((column) => names.map((each) => lookUp(k, each, column) ?? null))]),
    ],
  };
}

function largestEntries(points: SweepPoint[]): { drawn: number[]; left: number } {
  const sizes: number[] = [];
  for (const { strategy = [] } of points)
    for (const [entry, value] of strategy.entries()) sizes[entry] = Math.max(sizes[entry] ?? 0, Math.abs(value));
  const least = sizes.length > MOST_LINES ? NEGLIGIBLE * largest(sizes) : 0;
  const drawn = largestOf(sizes, MOST_LINES).filter((entry) => (sizes[entry] ?? 0) >= least);
  return { drawn, left: sizes.filter((size) => size >= least).length - drawn.length };
}
