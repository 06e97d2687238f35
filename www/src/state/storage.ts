// Work kept in the browser: one scenario per lab, as JSON. Storage may be missing, full or forbidden.

import type { Scenario } from "#wasm";
import { tryTo } from "../engine/problem";
import { checkScenario } from "../engine/solver";

export const storageKey = (name: string): string => `stackelberg-playground:${name}`;

export const readStored = (name: string): string | undefined =>
  tryTo(() => localStorage.getItem(storageKey(name))).value ?? undefined;

/** Returns whether the text was kept. Where there is no room, it takes that of drafts and results. */
export function writeStored(name: string, text: string): boolean {
  const write = (): void => localStorage.setItem(storageKey(name), text);
  const makeRoomAndWrite = (): void => {
    const extras = Object.keys(localStorage).filter((key) => key.startsWith(storageKey("")) && key.endsWith(":extras"));
    for (const key of extras) localStorage.removeItem(key);
    write();
  };
  return !(tryTo(write).problem && tryTo(makeRoomAndWrite).problem);
}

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
