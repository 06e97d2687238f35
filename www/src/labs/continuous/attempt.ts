// An exercise: the student's strategy, scored beside the solver's.

import type { Estimate, Solution } from "#wasm";
import { figure, percent } from "../../ui/format";
import { breach, effect, type Words } from "./story";

export interface Grade {
  sentence: string;
  objective: number;
  feasible: boolean;
  /** The attempt's gain over doing nothing, as a share of the solver's. 0 if it is not feasible. */
  score: number;
}

/** Both are measured from the same random starts. */
export function grade(words: Words, strategy: number[], attempt: Estimate, best: Solution): Grade {
  const idle = best.baseline.objective;
  const [gain, possible] = [attempt.objective - idle, best.objective - idle];
  const noise = 1e-9 * Math.max(Math.abs(idle), Math.abs(best.objective));
  const counts = attempt.feasible && attempt.unsettled === 0;
  const score = !counts ? 0 : possible > noise ? Math.max(0, gain / possible) : Number(gain >= -noise);
  const within =
    words.budget === undefined ? "Every constraint holds" : `It is within the budget of ${figure(words.budget)}`;
  const judgement = !attempt.feasible
    ? `${breach(words, attempt)} It scores 0%.`
    : counts
      ? `${within}, and it scores ${percent(score)} of the solver’s gain.`
      : "The followers do not always settle under it, so it is not scored.";
  return {
    sentence: `${attempt.distinct > 1 ? "On average over random starts: " : ""}${effect(words, strategy, attempt, idle)} ${judgement}`,
    objective: attempt.objective,
    feasible: attempt.feasible,
    score,
  };
}
