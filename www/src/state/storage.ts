// Work kept in the browser: one scenario per lab, as JSON. Storage may be missing, full or forbidden.

import type { Scenario } from "#wasm";
import { checkScenario } from "../engine/solver";

const key = (name: string): string => `stackelberg-playground:${name}`;

export function recall(name: string): string | undefined {
  try {
    return localStorage.getItem(key(name)) ?? undefined;
  } catch {
    return undefined;
  }
}

/** Returns whether the text was kept. */
export function remember(name: string, text: string): boolean {
  try {
    localStorage.setItem(key(name), text);
    return true;
  } catch {
    return false;
  }
}

export function recallScenario(lab: string): Scenario | undefined {
  const json = recall(lab);
  try {
    return json === undefined ? undefined : checkScenario(JSON.parse(json));
  } catch {
    // Perhaps from a later release: set it aside, where the next edit will not overwrite it.
    remember(`${lab}:unreadable`, json ?? "");
    return undefined;
  }
}
