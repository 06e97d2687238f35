// A mark, in words.

import type { Earned, Floor, MarkScale } from "#wasm";
import type { MarkedHandIn } from "../../engine/tasks";
import { percent } from "../../ui/format";

/** What a lab says of its exercise. */
export interface ExerciseWords {
  /** What an answer earns, and any constraint that it breaks, in whole sentences. */
  effect(strategy: number[], earns: Earned, scale: MarkScale): string;
  /** One entry of an answer, such as "t = 0.5". Empty if it goes without saying. */
  entry(index: number, value: number): string;
}

const FLOORS: Record<Exclude<Floor, "unknown">, string> = {
  doingNothing: "doing nothing",
  worstPlan: "the worst single choice",
  worstAllowed: "the worst allowed answer found, since doing nothing is not allowed,",
};

export function scoreRule({ from }: MarkScale): string {
  const scale =
    from === "unknown"
      ? "The solver found no allowed answer, so any allowed one scores 100%."
      : `The score is the share of the way from ${FLOORS[from]} to the best answer found.`;
  return from === "worstPlan" ? scale : `${scale} An answer that is not allowed scores 0%.`;
}

export function grade(words: ExerciseWords, { strategy, earns, score = 0, scale, problem }: MarkedHandIn): string {
  if (!strategy || !earns) return problem ?? "";
  const effect = `${earns.averaged ? "On average over random starts: " : ""}${words.effect(strategy, earns, scale)}`;
  return `${effect} ${earns.settled ? "It" : "The followers do not always settle under it, so it"} scores ${percent(score)}.`;
}

export function answerText(words: ExerciseWords, strategy: number[], most: number): string {
  const entries = strategy.flatMap((value, k) => words.entry(k, value) || []);
  const rest = entries.length > most ? [`and ${entries.length - most} more`] : [];
  return [...entries.slice(0, most), ...rest].join("; ") || "Nothing";
}
