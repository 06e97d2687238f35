import type { InputError } from "#wasm";
import { Crash } from "./crash";

/** An error as plain data, which can cross to and from a worker. */
export type Problem = Pick<InputError, "message" | "field" | "reason" | "position"> & { crashed?: boolean };

export function toProblem(thrown: unknown): Problem {
  const {
    message = String(thrown),
    field = "",
    reason = message,
    position,
    crashed,
  } = (thrown ?? {}) as Partial<Problem>;
  return { message, field, reason, position, crashed };
}

/** As `toProblem`, for a caller that is sure to show it, so that a crash is not told twice. */
export function toReport(thrown: unknown): Problem {
  if (thrown instanceof Crash) thrown.reported = true;
  return toProblem(thrown);
}

/** Runs `work`, and returns what it threw, if anything. */
export function attempt(work: () => void): Problem | undefined {
  try {
    work();
    return undefined;
  } catch (thrown) {
    return toProblem(thrown);
  }
}
