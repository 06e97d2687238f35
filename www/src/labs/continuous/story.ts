// A run's result, in words.

import type { Advice, Estimate, Solution } from "#wasm";
import type { Moment } from "../../engine/run-jobs";
import type { RunRecord } from "../../engine/runner";
import { beside, counted, figure, largest } from "../../ui/format";

/** How a lab speaks of its game. */
export interface Words {
  /** Such as "welfare". */
  objective: string;
  /** Such as "subsidies". */
  incentives: string;
  /** Opens the sentence about doing nothing, in place of "With no subsidies". */
  idle?: string;
  /** Present when the one constraint is a budget. */
  budget?: number;
  /** Names the constraint plot's axis when there is no budget. Absent when there are no constraints. */
  constraint?: string;
  /** The subject of a sentence about a strategy, such as "Paying 0.48". */
  doing(strategy: number[], spent: string): string;
  /** A sentence about broken constraints that are not a budget. */
  breach?(constraints: number[]): string;
}

type Value = Pick<Estimate, "objective" | "constraints" | "feasible">;

const isIdle = (strategy: number[], idle: Moment | undefined): boolean =>
  idle?.strategy.every((value, k) => value === strategy[k]) ?? false;

/** Enough digits to tell two values apart, up to a point. */
function apart(a: number, b: number): [string, string] {
  const digits = [3, 4, 5].find((count) => figure(a, count) !== figure(b, count)) ?? 3;
  const scale = Math.max(Math.abs(a), Math.abs(b)) * 1e-3;
  return [beside(a, scale, digits), beside(b, scale, digits)];
}

export function effect(words: Words, strategy: number[], value: Value, before: number | undefined): string {
  const spent =
    words.budget === undefined ? "" : beside((value.constraints[0] ?? 0) + words.budget, 1e-3 * words.budget);
  const [from, to] = apart(before ?? value.objective, value.objective);
  const change =
    from === to
      ? `leaves ${words.objective} at ${to}`
      : `${value.objective > (before ?? 0) ? "lifts" : "lowers"} ${words.objective} from ${from} to ${to}`;
  return `${words.doing(strategy, spent)} ${before === undefined ? `puts ${words.objective} at ${to}` : change}.`;
}

export function breach(words: Words, { constraints, feasible }: Value): string {
  if (feasible) return "";
  if (words.budget !== undefined)
    return `Not feasible: this is ${figure(constraints[0], 2)} over the budget of ${figure(words.budget)}.`;
  return `Not feasible: ${words.breach?.(constraints) ?? `a constraint is broken by ${figure(largest(constraints), 2)}`}.`;
}

export function headline(words: Words, record: RunRecord, shown: Moment): string {
  const { end, idle } = record;
  if (end && shown === end.after) {
    const { solution } = end;
    const averaged = Math.max(solution.distinct, solution.baseline.distinct) > 1;
    const sentence =
      isIdle(solution.strategy, idle) && solution.feasible
        ? `Nothing that was tried beats doing nothing: ${words.objective} stays at ${figure(solution.objective)}.`
        : effect(words, solution.strategy, solution, idle && solution.baseline.objective);
    return averaged ? sentence.replace(/\.$/, ", on average over random starts.") : sentence;
  }
  if (isIdle(shown.strategy, idle))
    return `${words.idle ?? `With no ${words.incentives}`}, ${words.objective} is ${figure(shown.objective)}.`;
  return effect(words, shown.strategy, shown, idle?.objective);
}

const ENDINGS: Partial<Record<Solution["status"], string>> = {
  stepLimit: "Not converged: it was still moving when its steps ran out. This is the best feasible point so far.",
  unbounded:
    "This is no optimum: the leader’s payoff keeps rising, and seems to have no maximum. Give its variables bounds.",
  stopped: "Stopped early: this is the best so far.",
};

/** What the reader must know before trusting the numbers. */
export function cautions(words: Words, { end, latest, idle }: RunRecord, shown: Moment): string[] {
  const solution = end?.after === shown ? end.solution : undefined;
  const unsettled = solution ? solution.unsettled > 0 : !shown.settled;
  const from =
    solution && solution.samples.length > 1 ? ` from ${solution.unsettled} of ${solution.samples.length} starts` : "";
  return [
    breach(words, solution ?? shown),
    unsettled ? `The followers did not settle${from}, so this is not an equilibrium.` : "",
    solution?.status === "stepLimit" && !latest.feasible && isIdle(solution.strategy, idle)
      ? `Not converged: the run broke ${words.budget === undefined ? "a constraint" : "the budget"} and never came back. ${words.budget === 0 ? "With a budget of 0, nothing can be paid." : "A lower learning rate may help."}`
      : ((solution && ENDINGS[solution.status]) ?? ""),
    solution?.fallback
      ? "Left alone, these followers circle the equilibrium without reaching it; another method found it."
      : "",
    solution?.singular ? "The KKT matrix is singular here, so the gradient is a least-squares value." : "",
  ].filter(Boolean);
}

export function advice({ objective }: Words, best: Advice | null | undefined, name: (entry: number) => string): string {
  if (!best) return "No small extra payment helps noticeably from here.";
  return best.rate === undefined
    ? `Promising more to ${name(best.entry)} raises ${objective} without raising the bill, since the followers shift.`
    : `The next unit of money helps most if paid to ${name(best.entry)}, where it adds ${figure(best.rate, 2)} to ${objective}.`;
}

export const regretNote = ({ regret }: Moment): string =>
  `The most that a follower could gain by switching alone (the regret) is ${figure(regret, 1)}.`;

export function sampling({ samples, objectiveError, distinct, objective }: Estimate): string {
  if (samples.length < 2) return "";
  const error = beside(objectiveError, 1e-6 * objective, 2);
  return `Mean of ${samples.length} fresh random starts, which reached ${counted(distinct, "equilibrium", "equilibria")}; standard error ${error}.`;
}

/** How the numbers were measured, and how good they are known to be. */
export function smallPrint(words: Words, { end, scenario }: RunRecord, shown: Moment): string {
  const regret = regretNote(shown);
  if (end?.after !== shown)
    return shown.step === 0 ? `Press Run to follow the gradient, or Find best to search widely. ${regret}` : regret;
  const { solution } = end;
  const { bound } = solution;
  const limit = bound?.proved
    ? `Whatever is paid, ${words.objective} provably cannot pass`
    : "The best upper estimate found, which is not proved, is";
  const reach = bound
    ? `${limit} ${figure(bound.value, 4)}: a gap of ${beside(bound.gap, bound.value - solution.baseline.objective, 2)}.`
    : "";
  const method =
    scenario.solver?.method === "search"
      ? "The search tried many starting strategies, refined the best, and kept the winner."
      : solution.status === "converged"
        ? "The gradient run converged; Find best may do better."
        : "";
  return [method, sampling(solution), reach, regret].filter(Boolean).join(" ");
}
