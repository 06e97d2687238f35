// A scenario's drafts and results, kept in the browser so that they outlive a reload.

import build from "inline:build";
import type { Scenario } from "#wasm";
import { catchProblem, tryTo } from "../engine/problem";
import { isLarge } from "../engine/size";
import { toLink } from "../engine/solver";
import { labOf } from "./scenario";
import { readStored, storageKey } from "./storage";
import type { Extras } from "./store";

interface Stored {
  /** The scenario that they belong to. */
  link: string;
  /** Results of another build of the page are computed again, not shown. */
  build: string;
  extras: Extras;
}

/** Larger results are left out. */
const MOST_CHARACTERS = 1e6;

const keyOf = (scenario: Scenario): string => storageKey(`${labOf(scenario)}:extras`);

/** An embed stores nothing, and a large game's link is slow to make. */
const identify = (scenario: Scenario): string | undefined =>
  scenario.view?.embed || isLarge(scenario) ? undefined : tryTo(() => toLink(scenario)).value;

const draftsIn = (extras: Extras): Extras =>
  Object.fromEntries(Object.entries(extras).filter(([name]) => name.startsWith("draft:")));

/** They are kept for this tab and, unless the scenario is a link that is only looked at, for later visits. */
export function storeExtras(scenario: Scenario, extras: Extras): void {
  const link = identify(scenario);
  if (!link) return;
  const text = (kept: Extras): string => JSON.stringify({ link, build, extras: kept } satisfies Stored);
  const drafts = text(draftsIn(extras));
  const whole = text(extras);
  const own = readStored(labOf(scenario)) === JSON.stringify(scenario);
  for (const area of own ? (["sessionStorage", "localStorage"] as const) : (["sessionStorage"] as const)) {
    const write = (json: string): boolean => !catchProblem(() => window[area].setItem(keyOf(scenario), json));
    if (whole.length > MOST_CHARACTERS || !write(whole)) write(drafts);
  }
}

export function storedExtras(scenario: Scenario): Extras {
  for (const area of ["sessionStorage", "localStorage"] as const) {
    const stored: Stored | undefined = tryTo(() => JSON.parse(window[area].getItem(keyOf(scenario)) ?? "")).value;
    if (stored?.extras && stored.link === identify(scenario))
      return stored.build === build ? stored.extras : draftsIn(stored.extras);
  }
  return {};
}
