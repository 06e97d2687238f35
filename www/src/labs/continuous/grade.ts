// An exercise: the student's strategy, scored beside the solver's.

import type { Estimate, Solution } from "#wasm";
import { percent, rounded } from "../../ui/format";
import { effect, violation, type Wording } from "./sentences";

interface Grade {
  sentence: string;
  objective: number;
  feasible: boolean;
  /** The attempt's gain over doing nothing, as a share of the solver's. 0 if it is not feasible, and absent if there is no gain to measure. */
  score?: number;
}

/** Both are measured from the same random starts. */
export function grade(words: Wording, strategy: number[], attempt: Estimate, best: Solution): Grade {
  const idle = best.baselineScored ? best.baseline : undefined;
  const [judgement, score] = judge(words, attempt, best, idle);
  return {
    sentence: `${attempt.distinct > 1 ? "On average over random starts: " : ""}${effect(words, strategy, attempt, idle)} ${judgement}`,
    objective: attempt.objective,
    feasible: attempt.feasible,
    score,
  };
}

function judge(
  words: Wording,
  attempt: Estimate,
  best: Solution,
  idle: Estimate | undefined,
): [string, score?: number] {
  if (!attempt.feasible) return [`${violation(words, attempt)} It scores 0%.`, 0];
  if (attempt.unsettled > 0) return ["The followers do not always settle under it, so it is not scored.", 0];
  const within =
    words.budget === undefined ? "Every constraint holds" : `It is within the budget of ${rounded(words.budget)}`;
  if (!idle?.feasible) {
    const why = idle ? "doing nothing breaks a constraint" : "the game is undefined if the leader does nothing";
    return [`${within}, and ${compared(attempt, best)}. There is no percentage, because ${why}.`];
  }
  const [gain, possible] = [attempt.objective - idle.objective, best.objective - idle.objective];
  const noise = 1e-9 * Math.max(Math.abs(idle.objective), Math.abs(best.objective));
  const score = possible > noise ? Math.max(0, gain / possible) : Number(gain >= -noise);
  return [`${within}, and it scores ${percent(score)} of the solver’s gain.`, score];
}

function compared(attempt: Estimate, best: Solution): string {
  if (!best.feasible || best.unsettled > 0) return "the solver found no such strategy to compare it with";
  const shortfall = best.objective - attempt.objective;
  return shortfall > 1e-6 * Math.abs(best.objective)
    ? `it earns ${rounded(shortfall)} less than the solver’s strategy`
    : "it earns at least as much as the solver’s strategy";
}
