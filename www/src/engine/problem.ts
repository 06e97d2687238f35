import type { InputError } from "#wasm";
import { Crash } from "./crash";

/** An error as plain data, which can cross to and from a worker. */
export type Problem = Pick<InputError, "message" | "field" | "reason" | "position" | "kind"> & { crashed?: boolean };

export function toProblem(thrown: unknown): Problem {
  const {
    message = String(thrown),
    field = "",
    reason = message,
    position,
    kind,
    crashed,
  } = (thrown ?? {}) as Partial<Problem>;
  return { message, field, reason, position, kind, crashed };
}

/** As `toProblem`, for a caller that is sure to show it, so that a crash is not told twice. */
export function toReport(thrown: unknown): Problem {
  if (thrown instanceof Crash) thrown.reported = true;
  return toProblem(thrown);
}

/** Leaves out the name of a game's field, which means nothing beside the editor. */
export const explain = ({ field, reason, message }: Problem): string => (field.startsWith("game") ? reason : message);

/** What `work` returns, or what it throws. */
export function tryTo<T>(work: () => T): { value?: T; problem?: Problem } {
  try {
    return { value: work() };
  } catch (thrown) {
    return { problem: toProblem(thrown) };
  }
}

export const catchProblem = (work: () => unknown): Problem | undefined => tryTo(work).problem;

/** What `work` returns, or null if the solver refuses. A crash is still thrown. */
export function unlessRefused<T>(work: () => T): T | null {
  try {
    return work();
  } catch (thrown) {
    if (thrown instanceof Crash) throw thrown;
    return null;
  }
}

/** Why an edit was refused, if it was. A large game is checked in a worker, so its answer comes later. */
export type Refusal = Problem | undefined | Promise<Problem | undefined>;

export function whenChecked(refusal: Refusal, then: (problem: Problem | undefined) => void): void {
  if (refusal instanceof Promise) refusal.then(then);
  else then(refusal);
}
