// A trap or a stack overflow leaves the wasm's memory half changed, so the instance is replaced at once.

import { PageInstance } from "#wasm";

/** A failure of the solver itself, as opposed to bad input. */
export class Crash extends Error {
  readonly crashed = true;
  /** Set by a catcher that tells the user. Any other crash goes to `crashListeners`. */
  reported = false;

  constructor(doing: string, cause: string) {
    super(`the solver crashed while ${doing} (${cause}) and was restarted; your work is kept`);
  }
}

export const crashListeners = new Set<(crash: Crash) => void>();

/** Counts this thread's instances, to tell an object that belongs to an earlier one. */
let instance = 0;

function watch<T>(doing: string, call: () => T): T {
  try {
    return call();
  } catch (thrown) {
    // Only the crate's own errors have a reason, and only they leave the instance sound.
    if (thrown instanceof Error && "reason" in thrown) throw thrown;
    instance++;
    PageInstance.discard();
    PageInstance.start();
    const crash = new Crash(doing, thrown instanceof Error ? thrown.message : String(thrown));
    queueMicrotask(() => {
      if (!crash.reported) for (const listener of crashListeners) listener(crash);
    });
    throw crash;
  }
}

type Callable = (...inputs: unknown[]) => unknown;

/** A wasm function or class that throws a `Crash` for a trap. So do its methods, and the objects that it constructs. */
export function guard<T extends object>(target: T, doing: string): T {
  const ownInstance = instance;
  return new Proxy(target, {
    apply: (call, _, inputs) => watch(doing, () => (call as Callable)(...inputs)),
    construct: (type, inputs) => watch(doing, () => guard(Reflect.construct(type as Callable, inputs), doing)),
    get(owner, key) {
      if (typeof owner === "object" && ownInstance !== instance) {
        // Its memory went with its instance, and freeing it would corrupt the new one.
        if (key === "free") return () => undefined;
        throw new Crash(doing, "another calculation failed");
      }
      const member = watch(doing, () => Reflect.get(owner, key));
      return typeof member === "function" ? guard(member.bind(owner), doing) : member;
    },
  });
}
