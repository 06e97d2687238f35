// Work kept in the browser: one scenario per lab, as JSON. Storage may be missing, full or forbidden.

import type { Scenario } from "#wasm";
import { tryTo } from "../engine/problem";
import { checkScenario } from "../engine/solver";

const key = (name: string): string => `stackelberg-playground:${name}`;

export const readStored = (name: string): string | undefined =>
  tryTo(() => localStorage.getItem(key(name))).value ?? undefined;

/** Returns whether the text was kept. */
export const writeStored = (name: string, text: string): boolean =>
  !tryTo(() => localStorage.setItem(key(name), text)).problem;

export function storedScenario(lab: string): Scenario | undefined {
  const json = readStored(lab);
  try {
    return json === undefined ? undefined : checkScenario(JSON.parse(json));
  } catch {
    // Perhaps from a later release: set it aside, where the next edit will not overwrite it.
    writeStored(`${lab}:unreadable`, json ?? "");
    return undefined;
  }
}
