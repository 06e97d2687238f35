// The paper's three sets of figures.

import type { Means, Report } from "#wasm";
import type { Figure, FigureLayer } from "../../plot/figure";
import { lineFigure, type Series } from "../../plot/figures";
import { PAPER } from "../../state/paper";
import { METHODS } from "./words";

type Measure = "objective" | "gain" | "violation";

const HEIGHT = 230;
const PUBLISHED = ", published";
/** A logarithmic axis has no 0, so smaller violations are drawn at this. */
const LEAST_VIOLATION = 1e-4;

/** One measure against the sweep: this study's means in solid lines, and the published ones dashed. */
function sweepFigure(report: Report, measure: Measure, title: string, label: string): Figure | undefined {
  const { plan, means, published } = report;
  const xs = [...new Set([...means, ...published].map(({ value }) => value))].sort((a, b) => a - b);
  if (xs.length === 0) return undefined;
  const lines = (source: Means[], dashed: boolean): Series[] =>
    plan.methods.flatMap((method) => {
      const own = source.filter((each) => each.method === method);
      const column = (part: 0 | 1): number[] =>
        xs.map((x) => own.find(({ value }) => value === x)?.[measure][part] ?? Number.NaN);
      const { name, ink } = METHODS[method];
      const series = { name: dashed ? name + PUBLISHED : name, ink, values: column(0), errors: column(1) };
      return own.length > 0 ? [{ ...series, dashed, dotted: true, width: dashed ? 1.25 : 2 }] : [];
    });
  const series = [...lines(published, true), ...lines(means, false)];
  const figure = lineFigure(title, { label: PAPER[plan.game].sweep }, { label }, xs, series, { height: HEIGHT });
  // The two sweeps may differ, and a value that only one has must not break the other's lines.
  const layers = figure.layers.map((layer) => ({
    ...layer,
    name: undefined,
    curve: layer.curve?.replace(PUBLISHED, ""),
    opacity: layer.mark === "band" ? 0.12 : layer.opacity,
    rows: layer.rows?.filter((row) => row.every(Number.isFinite)),
  }));
  return { ...figure, layers: [...layers, ...legend(report)] };
}

/** One key for each method, and one for what dashes mean. */
function legend({ plan, means, published }: Report): FigureLayer[] {
  const drawn = plan.methods.filter((method) => [...means, ...published].some((each) => each.method === method));
  return [
    ...drawn.map((method) => ({ mark: "line", ...METHODS[method], open: means.length === 0 }) as const),
    ...(published.length > 0
      ? [{ mark: "line", name: "Published by Wang et al.", curve: "", ink: "text", open: true } as const]
      : []),
  ];
}

/** The first is the main picture. */
export function objectiveFigures(report: Report): (Figure | undefined)[] {
  const { objective, sweep } = PAPER[report.plan.game];
  const plain = sweepFigure(report, "objective", `${objective} against ${sweep.toLowerCase()}`, objective);
  // An insurer that does nothing earns 0, so its gain is its objective.
  return report.plan.game === "insurance"
    ? [plain]
    : [sweepFigure(report, "gain", "Gain over doing nothing", "Gain"), plain];
}

export function violationFigure(report: Report): Figure | undefined {
  const figure = sweepFigure(report, "violation", "Constraint violation", "Violation");
  const lift = ([x = 0, ...ys]: number[]): number[] => [x, ...ys.map((y) => Math.max(y, LEAST_VIOLATION))];
  return (
    figure && {
      ...figure,
      y: { ...figure.y, log: true },
      layers: figure.layers.map((layer) => ({ ...layer, rows: (layer.rows ?? []).map(lift) })),
      note: `Violations under ${LEAST_VIOLATION}, and none at all, lie on the lowest line.`,
    }
  );
}

export function timeFigure({ plan, timings }: Report): Figure | undefined {
  if (timings.length === 0) return undefined;
  const series = (pass: "forward" | "backward", name: string, ink: Series["ink"]): Series => ({
    name,
    ink,
    values: timings.map((timing) => 1000 * timing[pass][0]),
    errors: timings.map((timing) => 1000 * timing[pass][1]),
    dotted: true,
  });
  return lineFigure(
    "Time of one step",
    { label: PAPER[plan.game].size, log: true },
    { label: "Milliseconds", log: true },
    timings.map(({ size }) => size),
    [
      series("forward", "Forward: an equilibrium from a random start", "text"),
      series("backward", "Backward: its gradient", "sky"),
    ],
    { height: HEIGHT, note: "Measured on this device, while the other jobs ran." },
  );
}
