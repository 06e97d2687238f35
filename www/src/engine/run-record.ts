import type { Scenario, Solution, Trace } from "#wasm";
import type { Progress, RunPoint } from "./run-job";

/** Everything known about one run. */
export interface RunRecord extends Omit<Progress, "kept"> {
  scenario: Scenario;
  history: RunPoint[];
  trace: Trace;
}

/** The run's solution, if that is the point on show. */
export const solutionAt = ({ end }: RunRecord, shown: RunPoint): Solution | undefined =>
  shown === end?.answer ? end.solution : undefined;

/** Doing nothing, scored in the same way as the point on show. Absent where it cannot be scored. */
export const baselineOf = ({ end, idle }: RunRecord, shown: RunPoint): RunPoint | undefined =>
  shown === end?.answer ? end.idle : idle;

export const isSearch = ({ scenario }: RunRecord): boolean => scenario.solver?.method === "search";

export function extended(
  record: RunRecord | undefined,
  scenario: Scenario,
  { kept, trace, ...rest }: Progress,
): RunRecord {
  const { history = [], trace: { objective = [], constraint = [] } = {} } = record ?? {};
  return {
    ...record,
    ...rest,
    scenario,
    history: history.concat(kept),
    trace: { objective: objective.concat(trace.objective), constraint: constraint.concat(trace.constraint) },
  };
}
