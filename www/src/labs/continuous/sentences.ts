// A run's result, in words.

import type { Advice, Bound, Estimate, Solution } from "#wasm";
import type { Noise, RunPoint } from "../../engine/run-job";
import { baselineOf, isSearch, type RunRecord, solutionAt } from "../../engine/run-record";
import { sameJson } from "../../state/scenario";
import { counted, largest, rounded, roundedAtScale, roundedUp, sentence, withoutNoise } from "../../ui/format";

/** How a lab speaks of its game. */
export interface Wording {
  /** Such as "welfare". */
  objective: string;
  /** Such as "subsidies". */
  incentives: string;
  /** What the two sides are called, if not "leader" and "followers". */
  sides?: { leader: string; followers: string };
  /** A sentence on what an entry of the strategy means. */
  terms?: string;
  /** Present when the one constraint is a budget. */
  budget?: number;
  /** Names the constraint plot's axis when there is no budget. Absent when there are no constraints. */
  constraint?: string;
  /** Set where followers do not simply play a best response: how they choose. */
  imperfect?: string;
  /** Whether the leader wants its objective low. */
  minimizes?: boolean;
  /** Set for a typed game, whose best responses may be only sampled, and whose bound comes from an attempt at a proof. */
  saysProof?: boolean;
  /** Set where the leader has nothing to choose: the whole answer. */
  equilibrium?(point: RunPoint): string;
  /** The run's, once there is one. */
  noise?: Noise;
  /** The subject of a sentence about a strategy, such as "Paying 0.48". */
  doing?(strategy: number[], spent: string): string;
  /** Set where doing nothing is no yardstick: the whole sentence on what is chosen and earned. */
  chosen?(strategy: number[], value: string, attained: boolean, noise?: number): string;
  /** A sentence about broken constraints that are not a budget. */
  violation?(constraints: number[]): string;
}

type Value = Pick<Estimate, "objective" | "constraints" | "feasible"> & Partial<Pick<Solution, "attained">>;

/** A built-in game's bound ignores much of the game. Its gap is news only below this share of the leader's gain. */
const TELLING_GAP = 0.1;

/** Comparing millions of entries at each redraw would be slow. */
const idleness = new WeakMap<number[], { idle: RunPoint; same: boolean }>();

export function isIdle(strategy: number[], idle: RunPoint | undefined): boolean {
  if (!idle) return false;
  const known = idleness.get(strategy);
  const same = known?.idle === idle ? known.same : sameJson(idle.strategy, strategy);
  idleness.set(strategy, { idle, same });
  return same;
}

export const isBetter = ({ minimizes }: Wording, a: number, b: number): boolean => (minimizes ? a < b : a > b);

/** Enough digits to tell two values apart, up to a point. */
function distinguishable(a: number, b: number): [string, string] {
  const digits = [3, 4, 5].find((count) => rounded(a, count) !== rounded(b, count)) ?? 3;
  const scale = Math.max(Math.abs(a), Math.abs(b)) * 1e-3;
  return [roundedAtScale(a, scale, digits), roundedAtScale(b, scale, digits)];
}

/** `idle` is doing nothing, from which no gain is measured if it breaks a constraint. */
export function effect(words: Wording, strategy: number[], value: Value, idle: Value | undefined): string {
  const plain = ({ objective }: Value): number => withoutNoise(objective, words.noise?.objective);
  const [before, after] = [idle?.feasible ? plain(idle) : undefined, plain(value)];
  if (words.chosen) return words.chosen(strategy, rounded(after), value.attained ?? true, words.noise?.strategy);
  const spent =
    words.budget === undefined ? "" : roundedAtScale((value.constraints[0] ?? 0) + words.budget, 1e-3 * words.budget);
  const [from, to] = distinguishable(before ?? after, after);
  const change =
    from === to
      ? `leaves ${words.objective} at ${to}`
      : `${after > (before ?? 0) ? "lifts" : "lowers"} ${words.objective} from ${from} to ${to}`;
  return `${words.doing?.(strategy, spent)} ${before === undefined ? `puts ${words.objective} at ${to}` : change}.`;
}

export function violation(words: Wording, { constraints, feasible }: Value): string {
  if (feasible) return "";
  if (words.budget !== undefined)
    return `Not feasible: this is ${rounded(constraints[0], 2)} over the budget of ${rounded(words.budget)}.`;
  return `Not feasible: ${words.violation?.(constraints) ?? `a constraint is broken by ${rounded(largest(constraints), 2)}`}.`;
}

const noOptimum = ({ minimizes }: Wording): string => (minimizes ? "no minimum" : "no maximum");

/** Several equilibria may all pay the leader the same. */
const variesByStart = ({ distinct, objective, objectiveError }: Estimate): boolean =>
  distinct > 1 && objectiveError > 1e-6 * Math.abs(objective);

export function headline(words: Wording, record: RunRecord, shown: RunPoint): string {
  const [solution, idle] = [solutionAt(record, shown), baselineOf(record, shown)];
  if (solution?.whyInfeasible) return sentence(solution.whyInfeasible);
  if (words.equilibrium) return words.equilibrium(shown);
  if (solution?.proved && solution.status === "infeasible") return "No strategy meets all the leader’s constraints.";
  if (solution?.proved && solution.status === "unbounded")
    return sentence(`${words.objective} has ${noOptimum(words)}`);
  const figure = ({ objective }: Value): string => rounded(withoutNoise(objective, words.noise?.objective));
  const doesNothing = !words.chosen && isIdle((solution ?? shown).strategy, idle);
  if (!solution)
    return doesNothing
      ? `With no ${words.incentives}, ${words.objective} is ${figure(shown)}.`
      : effect(words, shown.strategy, shown, idle);
  const averaged = variesByStart(solution) || (!words.chosen && idle?.feasible && variesByStart(solution.baseline));
  const said =
    doesNothing && solution.feasible
      ? `Nothing ${solution.proved ? "" : "that was tried "}beats doing nothing: ${words.objective} stays at ${figure(solution)}.`
      : effect(words, solution.strategy, solution, idle);
  return averaged ? said.replace(/\.$/, ", on average over random starts.") : said;
}

const unbounded = (words: Wording, { proved }: Solution): string =>
  proved
    ? "The strategy on show is only an example. Give the variables bounds."
    : `This is no optimum: ${words.objective} keeps ${words.minimizes ? "falling" : "rising"}, and seems to have ${noOptimum(words)}. Give its variables bounds.`;

const atMost = (bound: Bound | undefined): string =>
  bound?.proved ? `Nothing beats this by more than ${roundedUp(bound.gap)}.` : "";

/** What is proved of the leader's strategy, or that it was stopped. Empty if nothing that helps is proved. */
export function proof({ saysProof }: Wording, solution: Solution): string {
  const { status: ending, proved, attained, bound, feasible, unsettled, objective, baseline } = solution;
  if (proved && ending === "infeasible") return "Proved: the game has no solution.";
  if (proved && ending === "unbounded") return "Proved: there is no best strategy.";
  if (proved) return attained ? "Proved best." : "Proved best, but for a hair: right on the jump it would do worse.";
  if (ending === "stopped") return `Stopped early. ${atMost(bound) || "This is the best so far."}`;
  if (!bound || !feasible || unsettled > 0) return "";
  const isClose = bound.gap <= TELLING_GAP * Math.abs(objective - baseline.objective);
  return saysProof || isClose ? atMost(bound) : "";
}

function quality(words: Wording, record: RunRecord, solution: Solution): string {
  const [proved, searched] = [proof(words, solution), isSearch(record)];
  if (proved) return proved;
  if (solution.status === "unbounded") return "There seems to be no best strategy.";
  if (solution.status === "converged")
    return `No small change does better${searched ? ", but this is not proved best" : ""}.`;
  return searched
    ? "The best found, but not confirmed as a peak or proved best."
    : "This run’s best step, but not confirmed as a peak.";
}

/** One short line under the headline. `cautions` and the small print say more. */
export function status(words: Wording, record: RunRecord, shown: RunPoint, atStart: string): string {
  const solution = solutionAt(record, shown);
  const { feasible, constraints } = solution ?? shown;
  if (solution?.proved && solution.status !== "converged") return proof(words, solution);
  if (shown === record.soFar)
    return `Still ${record.phase === "proving" ? "proving" : "searching"}. ${atMost(shown.bound) || "This is the best so far."}`;
  if (!feasible)
    return words.budget === undefined
      ? "This breaks a constraint."
      : `This is ${rounded(constraints[0], 2)} over the budget.`;
  if (solution ? solution.unsettled > 0 : !shown.settled) return "This is not an equilibrium.";
  // In this line, "proved" is kept for the leader's strategy.
  const wants = words.saysProof && solution && !solution.certified ? "seems to want" : "wants";
  const stable = words.imperfect ? "" : `No one ${wants} to switch.`;
  if (words.equilibrium) return stable;
  if (!solution)
    return shown.step === 0 ? atStart || stable : `After ${counted(shown.step, "step")} along the gradient.`;
  if (solution.status === "stopped") return proof(words, solution);
  return `${quality(words, record, solution)} ${stable}`.trim();
}

/** Whether a proof covers every strategy, so that the search's troubles cast no doubt on the answer. */
export const restsOnProof = ({ saysProof }: Wording, { proved, bound }: Solution): boolean =>
  proved || Boolean(saysProof && bound?.proved);

/** What the search met on its way. */
export const troubles = ({ skipped, fallback }: Solution): string[] => [
  skipped
    ? `${counted(skipped.count, "strategy was", "strategies were")} passed over, because the game is undefined there. ${skipped.count > 1 ? "At the first" : "The reason"}: ${skipped.reason}.`
    : "",
  fallback ? "Left alone, these followers circle the equilibrium without reaching it; another method found it." : "",
];

/** What the reader must know before trusting the numbers. */
export function cautions(words: Wording, record: RunRecord, shown: RunPoint): string[] {
  const solution = solutionAt(record, shown);
  const unsettled = (from = ""): string => `The followers did not settle${from}, so this is not an equilibrium.`;
  if (!solution) return [violation(words, shown), shown.settled ? "" : unsettled()].filter(Boolean);
  if (solution.whyInfeasible) return ["Loosen a constraint or a bound, so that every follower has a choice."];
  const { status: ending, samples } = solution;
  const inDoubt = !restsOnProof(words, solution);
  const overshot =
    !isSearch(record) &&
    (ending === "stepLimit" || ending === "stalled") &&
    !record.latest.feasible &&
    isIdle(solution.strategy, record.end?.idle);
  return [
    violation(words, solution),
    solution.unsettled > 0 &&
      unsettled(samples.length > 1 ? ` from ${solution.unsettled} of ${samples.length} starts` : ""),
    solution.whyUnsettled && sentence(solution.whyUnsettled),
    ending === "unbounded" && unbounded(words, solution),
    words.equilibrium &&
      solution.distinct > 1 &&
      `Random starts reach ${solution.distinct} or more equilibria. This is one of them.`,
    overshot &&
      `The run broke ${words.budget === undefined ? "a constraint" : "the budget"} and never came back. ${words.budget === 0 ? "With a budget of 0, nothing can be paid." : "A lower learning rate may help."}`,
    ...(inDoubt ? troubles(solution) : []),
    inDoubt &&
      solution.singular &&
      (!isSearch(record) || ending !== "converged") &&
      "The followers’ choices may not be pinned down here (a singular matrix), so the gradient is an estimate.",
  ].filter((caution): caution is string => Boolean(caution));
}

export function advice(
  { objective }: Wording,
  best: Advice | null | undefined,
  name: (entry: number) => string,
): string {
  if (!best) return "No small extra payment helps noticeably from here.";
  return best.rate === undefined
    ? `Promising more to ${name(best.entry)} raises ${objective} without raising the bill, since the followers shift.`
    : `The next unit of money helps most if paid to ${name(best.entry)}, where it adds ${rounded(best.rate, 2)} to ${objective}.`;
}

export function sampling({ samples, objectiveError, distinct, objective }: Estimate): string {
  if (samples.length < 2) return "";
  const error = roundedAtScale(objectiveError, 1e-6 * objective, 2);
  return `Mean of ${samples.length} fresh random starts, which reached ${counted(distinct, "equilibrium", "equilibria")}; standard error ${error}.`;
}
