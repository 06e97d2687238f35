import type { RunPoint } from "../../engine/run-job";
import { type RunRecord, solutionAt } from "../../engine/run-record";
import type { TypedOutcomes } from "../../engine/typed-outcomes";
import type { Row } from "../../ui/download";
import type { Naming } from "../naming";
import type { Wording } from "./sentences";

/** The point on show, for a spreadsheet. */
export function resultRows(
  naming: Naming,
  words: Wording,
  record: RunRecord,
  shown: RunPoint,
  outcomes?: TypedOutcomes,
): Row[] {
  const solution = solutionAt(record, shown);
  const { objective, constraints, feasible, regret, bound } = solution ?? shown;
  const proof = {
    proved: solution && (solution.proved ? "yes" : "no"),
    "why unproved": solution?.whyUnproved,
    "why infeasible": solution?.whyInfeasible,
    attained: solution?.attained === false ? "no" : undefined,
    bound: bound?.proved ? bound.value : undefined,
    gap: bound?.proved && feasible ? bound.gap : undefined,
  };
  const profile = shown.profile.flat();
  const verdict: Row[] = [
    ["Quantity", "Name", "Value"],
    ["status", "", solution?.status ?? `step ${shown.step}`],
    ...Object.entries(proof).flatMap(([name, value]) => (value === undefined ? [] : [[name, "", value]])),
    ["feasible", "", feasible ? "yes" : "no"],
  ];
  // With no equilibrium, there is nothing to measure.
  if (solution?.whyInfeasible) return verdict;
  const { columns = [], rows = [] } = (outcomes && naming.quantities?.(record.scenario, outcomes)) ?? {};
  return [
    ...verdict,
    ["objective", words.objective, objective],
    ["standard error", "", solution?.objectiveError ?? null],
    ["regret", "", regret],
    ...(words.saysProof && solution ? [["best responses", "", solution.certified ? "proved" : "sampled"]] : []),
    ...(shown.details.prices ?? []).map((price, k) => ["price", k + 1, price]),
    ...constraints.map((value, k) => ["constraint", k + 1, value]),
    ...shown.strategy.map((value, k) => ["strategy", naming.entry(k), value]),
    ...naming.variables.map((name, k) => ["equilibrium", name, profile[k] ?? null]),
    ...columns.flatMap((column, k) =>
      rows.map(({ name, values }) => [k === 0 ? "outcome" : column.toLowerCase(), name, values[k] ?? null]),
    ),
  ];
}

/** The point on show, as JSON. A baseline that was not scored and a bound that is not proved are left out. */
export function resultJson(record: RunRecord, shown: RunPoint): object {
  const solution = solutionAt(record, shown);
  if (!solution) return shown;
  const { baseline, baselineScored, bound } = solution;
  return { ...solution, baseline: baselineScored ? baseline : undefined, bound: bound?.proved ? bound : undefined };
}
