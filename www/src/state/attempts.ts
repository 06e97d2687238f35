// A student's attempt at an exercise, kept apart from the user's own work and from other exercises.

import type { Scenario } from "#wasm";
import { tryTo } from "../engine/problem";
import { isLarge } from "../engine/size";
import { checkScenario } from "../engine/solver";
import { CourseSite } from "./course-site";
import { sameJson, withStart } from "./scenario";
import { readStored, writeStored } from "./storage";

interface Attempt {
  start?: number[];
  action?: number;
  student?: string;
}

export const attemptOf = ({ solver, view }: Scenario): Attempt => ({
  start: solver?.start,
  action: view?.action,
  student: view?.student,
});

export const withAttempt = (scenario: Scenario, { start, action, student }: Attempt): Scenario => ({
  ...withStart(scenario, start),
  view: { ...scenario.view, action, student },
});

/** The 64-bit FNV-1a hash of what tells one exercise from another. */
function keyOf({ title, game, view }: Scenario): string {
  let hash = 0xcbf29ce484222325n;
  for (const byte of new TextEncoder().encode(
    JSON.stringify([title, view?.prompt, game, CourseSite.connected?.student]),
  ))
    hash = BigInt.asUintN(64, (hash ^ BigInt(byte)) * 0x100000001b3n);
  return `attempt:${hash.toString(36)}`;
}

const isKept = (scenario: Scenario): boolean => Boolean(scenario.view?.exercise) && !isLarge(scenario);

export function keepAttempt(scenario: Scenario): void {
  if (!isKept(scenario)) return;
  const attempt = attemptOf(scenario);
  // A course site knows the student, and takes only ASCII.
  if (!CourseSite.connected?.suspend(JSON.stringify({ ...attempt, student: undefined })))
    writeStored(keyOf(scenario), JSON.stringify(attempt));
}

/** An exercise with the attempt that was kept for it. A link or a file that brings its own attempt is someone's hand-in. */
export function resumed(scenario: Scenario, builtIn: boolean): Scenario {
  const own = attemptOf(scenario);
  if (!isKept(scenario) || !(sameJson(own, {}) || (builtIn && !own.student))) return scenario;
  const kept = CourseSite.connected?.suspended || readStored(keyOf(scenario));
  return (kept && tryTo(() => checkScenario(withAttempt(scenario, JSON.parse(kept)))).value) || scenario;
}
