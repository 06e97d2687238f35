import type { Scenario } from "#wasm";
import type { Problem } from "../engine/problem";

/** All that the user has put into one game. It is never changed in place. */
export interface Work<S = Scenario> {
  /** Always valid. */
  scenario: S;
  drafts: DraftsByKey;
  /** Numbers that a switch has taken out of the game, until it is switched back. */
  aside: Record<string, unknown>;
}

export const workOn = (scenario: Scenario): Work => ({ scenario, drafts: {}, aside: {} });

/** A method's type, so that a store of one kind of game can stand for a store of any. */
export type Change<S> = { change(draft: S, work: Work<S>): unknown }["change"];

/** What was typed in a field and refused. */
export interface Draft {
  label: string;
  text: string;
  /** The draft is void once the field has another value than this. */
  replaces: string;
  problem?: Problem;
}

export type DraftsByKey = Record<string, Draft>;

/** Takes drafts along with their fields. One whose new key is `undefined` is dropped. */
export function moveDrafts(drafts: DraftsByKey, keyOf: (old: string) => string | undefined): void {
  const moved = Object.entries(drafts).map(([key, draft]) => [keyOf(key), draft] as const);
  for (const key of Object.keys(drafts)) delete drafts[key];
  for (const [key, draft] of moved) if (key) drafts[key] = draft;
}

/** What the browser keeps of a game besides the work on it. */
export interface KeptOpening {
  /** Its place among the user's games, once it has one, and the revision there that this tab knows. */
  id?: string;
  revision?: string;
  /** Plain data, by name. */
  results: Record<string, unknown>;
  /** Whether any of those was asked for, and so is worth keeping for a later visit. */
  hasWantedResults?: boolean;
}
