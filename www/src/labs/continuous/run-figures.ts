// The plots that every continuous game's run has.

import type { Axis } from "#wasm";
import type { Moment } from "../../engine/run-jobs";
import type { RunRecord } from "../../engine/runner";
import type { Figure, FigureLayer } from "../../plot/figure";
import { lineFigure } from "../../plot/figures";
import { range } from "../../state/scenario";
import { largest, sentenceCase } from "../../ui/format";
import type { Words } from "./story";

function stepAxis({ plannedSteps, latest, end }: RunRecord): Axis {
  return { label: "Step", whole: true, range: [0, Math.max(1, latest.step, end ? 0 : plannedSteps)] };
}

/** A dot for the point on show. The final answer has its own colour, since it is seldom the last step's. */
function marker({ end }: RunRecord, shown: Moment, now: number, final: number | undefined): FigureLayer {
  return shown === end?.after && final !== undefined
    ? { mark: "dots", ink: "green", rows: [[shown.step, final]], name: "Result", size: 5 }
    : { mark: "dots", ink: "blue", rows: [[shown.step, now]] };
}

export function objectiveFigure(words: Words, record: RunRecord, shown: Moment): Figure {
  const name = sentenceCase(words.objective);
  const { objective } = record.trace;
  const idle = record.idle && (record.end?.solution.baseline ?? record.idle).objective;
  const floor: FigureLayer[] =
    idle === undefined ? [] : [{ mark: "level", ink: "grey", rows: [[idle]], open: true, name: "Doing nothing" }];
  return lineFigure(
    name,
    stepAxis(record),
    { label: name },
    range(objective.length),
    [{ name, ink: "blue", values: objective }],
    {
      more: [...floor, marker(record, shown, shown.objective, record.end?.solution.objective)],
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
  const worst = (constraints: number[]): number => level(largest(constraints, -Infinity));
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
        marker(record, shown, worst(shown.constraints), record.end && worst(record.end.solution.constraints)),
      ],
    },
  );
}
