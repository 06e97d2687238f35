// A mark, in words.

import type { Earned, Floor, KeyEntry, MarkScale, SetQuestion } from "#wasm";
import type { MarkedHandIn } from "../../engine/homework-jobs";
import type { Attempt } from "../../state/scenario";
import { counted, largest, listed, percent, rounded } from "../../ui/format";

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

export function grade(words: ExerciseWords, marked: MarkedHandIn, questions: SetQuestion[] = []): string {
  const { strategy, earns, score = 0, scale, problem, parts } = marked;
  const total = totalMarks(questions);
  if (parts) return `You have ${rounded(score * total)} of ${counted(total, "mark")}, which is ${percent(score)}.`;
  if (!strategy || !earns || !scale) return problem ?? "";
  if (marked.rounded) return "That is the best answer, rounded. It scores 100%.";
  const effect = `${earns.averaged ? "On average over random starts: " : ""}${words.effect(strategy, earns, scale)}`;
  return `${effect} ${earns.settled ? "It" : "The followers do not always settle under it, so it"} scores ${percent(score)}.`;
}

export const totalMarks = (questions: SetQuestion[]): number =>
  questions.reduce((sum, { marks = 1 }) => sum + marks, 0);

export const numbersText = (numbers: Record<string, number>): string =>
  Object.entries(numbers)
    .map(([name, value]) => `${name} = ${rounded(value, 12)}`)
    .join(", ");

/** With digits enough to be typed back. A strategy is written out only in a lab's own `words`. */
export function keyText(words: ExerciseWords | undefined, question: SetQuestion | undefined, entry: KeyEntry): string {
  const { right, others, problem } = entry;
  if (problem) return `There is no sound answer: ${problem}.`;
  const written = (value: number): string =>
    question?.choices?.[value - 1] ?? rounded(value, Math.abs(value) < 1e7 ? 4 : 7);
  if (question?.answer !== undefined) return `Answer: ${[...right, ...others].map(written).join(" or ")}`;
  const top = largest(right.map(Math.abs));
  const tidy = right.map((value) => (Math.abs(value) < 5e-5 * top ? 0 : Number(value.toPrecision(top < 1e4 ? 4 : 15))));
  return `Best strategy: ${words ? answerText(words, tidy, MOST_TOLD) : listed(tidy.slice(0, MOST_TOLD).map(written))}${!words && tidy.length > MOST_TOLD ? ", and more" : ""}`;
}

const MOST_TOLD = 8;

/** What a student typed or picked for one question. */
export const typedText = ({ choices }: SetQuestion, typed = ""): string =>
  choices?.[Number(typed) - 1] ?? (typed.trim() || "–");

export function attemptText(words: ExerciseWords, questions: SetQuestion[] | undefined, attempt: Attempt): string {
  const { start, action, answers = [] } = attempt;
  const strategy = action === undefined ? (start ? answerText(words, start, 3) : "no change") : words.entry(action, 1);
  const each = (question: SetQuestion, k: number): string =>
    `(${k + 1}) ${question.answer === undefined ? strategy : typedText(question, answers[k])}`;
  return questions?.map(each).join("; ") ?? strategy;
}

export function answerText(words: ExerciseWords, strategy: number[], most: number): string {
  const entries = strategy.flatMap((value, k) => words.entry(k, value) || []);
  const rest = entries.length > most ? [`and ${entries.length - most} more`] : [];
  return [...entries.slice(0, most), ...rest].join("; ") || "Nothing";
}
