// The plots that every continuous game's run has.

import type { Axis } from "#wasm";
import type { RunPoint } from "../../engine/run-job";
import { isSearch, type RunRecord, solutionAt } from "../../engine/run-record";
import type { Figure, FigureLayer } from "../../plot/figure";
import { lineFigure } from "../../plot/figures";
import { range } from "../../state/scenario";
import { largest, sentenceCase } from "../../ui/format";
import type { Wording } from "./sentences";

function traceFigure(title: string, y: Axis, record: RunRecord, values: number[], more: FigureLayer[]): Figure {
  const last = Math.max(1, record.latest.step, record.end ? 0 : record.plannedSteps);
  const x: Axis = { label: "Step", whole: true, range: [0, last] };
  return lineFigure(title, x, y, range(values.length), [{ name: y.label ?? "", ink: "blue", values }], { more });
}

/** Marks the point on show. The solution has its own colour, and is a line if no step led to it. */
function marker(record: RunRecord, shown: RunPoint, value: number): FigureLayer {
  const solution = solutionAt(record, shown);
  if (!solution) return { mark: "dots", ink: "blue", rows: [[shown.step, value]] };
  return solution.foundAt === undefined && !isSearch(record)
    ? { mark: "level", ink: "green", rows: [[value]], name: "Result", size: 2 }
    : { mark: "dots", ink: "green", rows: [[shown.step, value]], name: "Result", size: 5 };
}

export function objectiveFigure(words: Wording, record: RunRecord, shown: RunPoint): Figure {
  const name = sentenceCase(words.objective);
  const { idle } = record.end ?? record;
  const label = idle?.feasible ? "Doing nothing" : "Doing nothing (not feasible)";
  const level: FigureLayer[] = idle
    ? [{ mark: "level", ink: "grey", rows: [[idle.objective]], open: true, name: label }]
    : [];
  return traceFigure(name, { label: name }, record, record.trace.objective, [
    ...level,
    marker(record, shown, shown.objective),
  ]);
}

export function constraintFigure({ budget }: Wording, record: RunRecord, name: string, shown: RunPoint): Figure {
  const limit = budget ?? 0;
  // Rounding noise would otherwise be magnified to fill the plot.
  const noise = 1e-9 * largest(record.trace.objective.map(Math.abs));
  const level = (value: number): number => (budget === undefined && Math.abs(value) < noise ? 0 : value + limit);
  const values = record.trace.constraint.map(level);
  const title = budget === undefined ? name : "Spending against budget";
  return traceFigure(title, { label: name, include: 0 }, record, values, [
    {
      mark: "level",
      ink: "red",
      rows: [[limit]],
      open: true,
      name: budget === undefined ? "Limit" : "Budget",
      size: 1.5,
    },
    marker(record, shown, level(largest(shown.constraints, -Infinity))),
  ]);
}
