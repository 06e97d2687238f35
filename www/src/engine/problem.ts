import type { InputError } from "#wasm";

/** An error as plain data, which can cross to and from a worker. */
export type Problem = Pick<InputError, "message" | "field" | "reason" | "position">;

export function toProblem(thrown: unknown): Problem {
  const { message = String(thrown), field = "", reason = message, position } = (thrown ?? {}) as Partial<Problem>;
  return { message, field, reason, position };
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
