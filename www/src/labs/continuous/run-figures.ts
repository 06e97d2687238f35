// The plots that every continuous game's run has.

import type { Axis } from "#wasm";
import type { Moment } from "../../engine/run-jobs";
import { isSearch, type RunRecord, solutionAt } from "../../engine/runner";
import type { Figure, FigureLayer } from "../../plot/figure";
import { lineFigure } from "../../plot/figures";
import { range } from "../../state/scenario";
import { largest, sentenceCase } from "../../ui/format";
import type { Words } from "./story";

function stepAxis({ plannedSteps, latest, end }: RunRecord): Axis {
  return { label: "Step", whole: true, range: [0, Math.max(1, latest.step, end ? 0 : plannedSteps)] };
}

/** Marks the point on show. The solution has its own colour, and is a line if no step led to it. */
function marker(record: RunRecord, shown: Moment, value: number): FigureLayer {
  const solution = solutionAt(record, shown);
  if (!solution) return { mark: "dots", ink: "blue", rows: [[shown.step, value]] };
  return solution.foundAt === undefined && !isSearch(record)
    ? { mark: "level", ink: "green", rows: [[value]], name: "Result", size: 2 }
    : { mark: "dots", ink: "green", rows: [[shown.step, value]], name: "Result", size: 5 };
}

export function objectiveFigure(words: Words, record: RunRecord, shown: Moment): Figure {
  const name = sentenceCase(words.objective);
  const { objective } = record.trace;
  const { idle } = record.end ?? record;
  const label = idle?.feasible ? "Doing nothing" : "Doing nothing (not feasible)";
  const floor: FigureLayer[] = idle
    ? [{ mark: "level", ink: "grey", rows: [[idle.objective]], open: true, name: label }]
    : [];
  return lineFigure(
    name,
    stepAxis(record),
    { label: name },
    range(objective.length),
    [{ name, ink: "blue", values: objective }],
    {
      more: [...floor, marker(record, shown, shown.objective)],
    },
  );
}

export function constraintFigure({ budget, constraint }: Words, record: RunRecord, shown: Moment): Figure | undefined {
  const name = budget === undefined ? constraint : "Spending";
  if (!name) return undefined;
  const limit = budget ?? 0;
  // Rounding noise would otherwise be magnified to fill the plot.
  const noise = 1e-9 * largest(record.trace.objective.map(Math.abs));
  const level = (value: number): number => (budget === undefined && Math.abs(value) < noise ? 0 : value + limit);
  const values = record.trace.constraint.map(level);
  const title = budget === undefined ? name : "Spending against budget";
  return lineFigure(
    title,
    stepAxis(record),
    { label: name, include: 0 },
    range(values.length),
    [{ name, ink: "blue", values }],
    {
      more: [
        {
          mark: "level",
          ink: "red",
          rows: [[limit]],
          open: true,
          name: budget === undefined ? "Limit" : "Budget",
          size: 1.5,
        },
        marker(record, shown, level(largest(shown.constraints, -Infinity))),
      ],
    },
  );
}
