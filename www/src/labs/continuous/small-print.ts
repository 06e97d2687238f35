// How a result was found and measured, and how good it is known to be.

import type { Solution } from "#wasm";
import type { RunPoint } from "../../engine/run-job";
import { isSearch, type RunRecord, solutionAt } from "../../engine/run-record";
import { sameJson } from "../../state/scenario";
import { counted, rounded, roundedUp, withoutNoise } from "../../ui/format";
import { isBetter, restsOnProof, sampling, troubles, type Wording } from "./sentences";

const STATUSES: Partial<Record<Solution["status"], { run: string; search: string }>> = {
  converged: {
    run: "It is a local optimum: no small change does better. Find best may find a higher one.",
    search: "It is a local optimum: no small change does better. It is not proved best.",
  },
  stepLimit: {
    run: "The steps ran out before it was confirmed as a local optimum. More steps, or Find best, may do better.",
    search: "The search used all its steps without confirming a local optimum, so a better strategy may exist.",
  },
  stalled: {
    run: "The gradient led no further, but it is not confirmed as a local optimum. Find best may do better.",
    search: "The search found no way to improve on it, but could not confirm that it is a local optimum.",
  },
};

const PROOFS: Partial<Record<Solution["status"], string>> = {
  converged: "The proof covers every strategy, tried or not: none does noticeably better.",
  infeasible: "The proof covers every strategy, tried or not: none is feasible.",
  unbounded: "The proof shows that, for any strategy, another does better.",
};

function origin(record: RunRecord, { starts, steps, foundAt }: Solution): string {
  if (isSearch(record))
    return starts > 1
      ? `This is the best strategy found from ${counted(starts, "start")}.`
      : "This strategy was found from a single start.";
  if (foundAt === undefined) return "No step of the run did better than this strategy.";
  return foundAt < steps
    ? `This strategy comes from step ${rounded(foundAt, 7)} of ${rounded(steps, 7)}, the best of the run.`
    : "This strategy comes from the run’s last step.";
}

/** Where the solution came from, and whether it is an optimum. Empty for any other point. */
export function provenance(record: RunRecord, shown: RunPoint): string {
  const solution = solutionAt(record, shown);
  if (!solution) return "";
  if (solution.proved) return PROOFS[solution.status] ?? "";
  return [origin(record, solution), STATUSES[solution.status]?.[isSearch(record) ? "search" : "run"]].join(" ").trim();
}

/** The solver's regret measures a logit follower against its own noisy choice, so it is no such follower's gain. */
function stability({ imperfect, saysProof, noise }: Wording, { regret, settled }: RunPoint, certified = false): string {
  if (imperfect) return `${imperfect} ${settled ? "Each one’s chances here answer the others’." : ""}`.trim();
  const gain = rounded(withoutNoise(regret, noise?.payoff), 1);
  const proof = certified
    ? "The followers’ replies are proved: no better response exists."
    : "Best responses are the best found from several starts. They are not proved global.";
  return `The most that a follower could gain by switching alone is ${gain}. ${saysProof ? proof : ""}`.trim();
}

/** Why the headline measures no gain, if it does not. */
function missingGain({ baselineScored, baseline }: Solution): string {
  if (!baselineScored) return "The game is undefined if the leader does nothing, so no gain is measured.";
  return baseline.feasible ? "" : "Doing nothing breaks a constraint, so no gain is measured.";
}

function provedBound(words: Wording, { bound, feasible }: RunPoint | Solution, closed = false): string {
  if (!bound?.proved) return "";
  const limit = `${words.minimizes ? "fall below" : "pass"} ${rounded(withoutNoise(bound.value, words.noise?.objective), 4)}`;
  return `Whatever the leader does, ${words.objective} provably cannot ${limit}${feasible && !closed ? `: a gap of ${roundedUp(bound.gap)}` : ""}.`;
}

function missingProof({ saysProof }: Wording, { scenario }: RunRecord, solution: Solution): string {
  const { proved, whyUnproved, bound, status } = solution;
  if (whyUnproved) return `Why there is no proof: ${whyUnproved}.`;
  return saysProof && bound?.proved && !proved && status !== "stopped" && scenario.solver?.oracle !== "pessimistic"
    ? "That limit is what the leader would get if ties, and the choice among equilibria, went its way."
    : "";
}

/** By default Run and Find best face different followers, so the same strategy can score less in the search. */
function besideRun(
  words: Wording,
  { scenario: { solver } }: RunRecord,
  { objective }: Solution,
  run: Solution | undefined,
): string {
  if (!run || !solver || !sameJson(solver.start, run.strategy) || solver.oracle || solver.selectionAware) return "";
  return isBetter(words, run.objective, objective) && rounded(run.objective) !== rounded(objective)
    ? `Run showed ${rounded(run.objective)} with followers who stay near their last equilibrium. Here they start at random, and Run’s strategy does no better.`
    : "";
}

/** `run` is the best that Run has found for this game. */
export function smallPrint(words: Wording, record: RunRecord, shown: RunPoint, run: Solution | undefined): string {
  const solution = solutionAt(record, shown);
  if (solution?.whyInfeasible) return provenance(record, shown);
  const notes =
    solution && !words.equilibrium
      ? [
          provenance(record, shown),
          solution.status === "stopped" ? "" : besideRun(words, record, solution, run),
          words.chosen ? "" : missingGain(solution),
          sampling(solution),
          provedBound(words, solution, solution.proved),
          missingProof(words, record, solution),
          solution.attained
            ? ""
            : `The strategy lies a hair beside a tie or a jump, since right on it ${words.objective} may be worse.`,
          ...(restsOnProof(words, solution) ? troubles(solution) : []),
        ]
      : [shown === record.soFar ? provedBound(words, shown) : ""];
  return [...notes, solution?.ruledOut, stability(words, shown, solution?.certified)].filter(Boolean).join(" ");
}
