// The selection game's matrices, as editable grids.

import type { LeaderAction, SelectionGame } from "#wasm";
import type { GridAxis, GridModel } from "../../grid/model";
import { at, namesOf, type Of, sameJson } from "../../state/scenario";
import { type Entry, entryAt, setEntry } from "../../state/tensor";
import { listed } from "../../ui/format";
import { actionsAxis, cellMarks, followerNames } from "../normal-form";

export type Selection = Of<"selection">;

export const planNames = ({ actions }: SelectionGame): string[] => namesOf(actions, "Plan");

const MOST_BADGES = 3;

/** For each plan: the least of its name that tells it from the others, such as "3" for "Plan 3" and "Ta" for "Tax". */
function planBadges(game: SelectionGame): string[] {
  const words = planNames(game).map((name) => name.split(/\s+/));
  const ends = words.map((own) => [
    ...(own.length > 1 && words.every(([first]) => first === own[0]) ? own.slice(1) : own).join(" "),
  ]);
  const shortened = (length: number): string[] =>
    words.map((own, k) =>
      /^Plan \d+$/.exec(own.join(" ")) ? at(own, 1) : at(ends, k).slice(0, length).join("").trim(),
    );
  return [2, 3, 4, 6].map(shortened).find((badges) => new Set(badges).size === badges.length) ?? planNames(game);
}

export const payoffsInCommon = ({ actions }: SelectionGame): boolean =>
  actions.every(({ payoffs }) => payoffs.every((table) => sameJson(table, payoffs[0])));

export const oneLeaderMatrix = ({ actions }: SelectionGame): boolean =>
  actions.every(({ leaderPayoffs }) => sameJson(leaderPayoffs, actions[0]?.leaderPayoffs));

/** Which matrices are kept equal while they are edited. */
export interface Sharing {
  samePayoffs: boolean;
  sameLeader: boolean;
  /** The actions of any followers past the second. */
  slice: number[];
}

export function axis(
  game: SelectionGame,
  plan: number,
  follower: number,
  { sameLeader }: Sharing,
): GridAxis<Selection> {
  const action = at(game.actions, plan);
  const edited = ({ game: { actions } }: Selection): LeaderAction[] => (sameLeader ? actions : [at(actions, plan)]);
  const actions = actionsAxis(action, follower, edited, (one, resize) => resize(one.leaderPayoffs, follower));
  return { ...actions, title: followerNames({ ...game, ...action })[follower] };
}

const cellOf = (row: number, column: number, action: LeaderAction, { slice }: Sharing): number[] => [
  row,
  column,
  ...slice.slice(0, action.payoffs.length - 2),
];

export function followersGrid(game: SelectionGame, plan: number, sharing: Sharing): GridModel<Selection> {
  const action = at(game.actions, plan);
  const [first = "", second = ""] = followerNames({ ...game, ...action });
  const write = (draft: Selection, row: number, column: number, entries: (Entry | undefined)[]): void => {
    const edited = at(draft.game.actions, plan);
    for (const [follower, entry] of entries.entries())
      if (entry !== undefined) setEntry(edited.payoffs, [follower, ...cellOf(row, column, action, sharing)], entry);
  };
  return {
    label: `${planNames(game)[plan]}: followers’ payoffs`,
    rows: axis(game, plan, 0, sharing),
    columns: axis(game, plan, 1, sharing),
    parts: sharing.samePayoffs ? undefined : [first, second],
    slice: sharing.slice,
    keepsText: true,
    get: (row, column, part) => entryAt(action.payoffs, [part, ...cellOf(row, column, action, sharing)]),
    set: (draft, row, column, part, entry) =>
      write(
        draft,
        row,
        column,
        action.payoffs.map((_, follower) => (sharing.samePayoffs || follower === part ? entry : undefined)),
      ),
    setPair: write,
    marks: (row, column) => cellMarks(action.payoffs, game.parameters ?? {}, cellOf(row, column, action, sharing)),
  };
}

/** Follower `follower`'s own matrix, for followers past the second. */
export function laterFollowerGrid(
  game: SelectionGame,
  plan: number,
  follower: number,
  sharing: Sharing,
): GridModel<Selection> {
  const pairs = followersGrid(game, plan, sharing);
  const name = followerNames({ ...game, ...at(game.actions, plan) })[follower];
  return {
    ...pairs,
    label: `${planNames(game)[plan]}: ${name}’s payoffs`,
    parts: undefined,
    setPair: undefined,
    get: (row, column) => pairs.get(row, column, follower),
    set: (draft, row, column, _, entry) => pairs.set?.(draft, row, column, follower, entry),
    marks: (row, column) => ({ equilibrium: pairs.marks?.(row, column).equilibrium }),
  };
}

export function leaderGrid(game: SelectionGame, plan: number, sharing: Sharing): GridModel<Selection> {
  const action = at(game.actions, plan);
  const [names, badges] = [planNames(game), planBadges(game)];
  const stableUnder = (row: number, column: number, k: number): boolean =>
    cellMarks(at(game.actions, k).payoffs, game.parameters ?? {}, cellOf(row, column, action, sharing)).equilibrium ??
    false;
  return {
    label: sharing.sameLeader ? "The leader’s payoffs" : `${names[plan]}: the leader’s payoffs`,
    rows: axis(game, plan, 0, sharing),
    columns: axis(game, plan, 1, sharing),
    slice: sharing.slice,
    keepsText: true,
    get: (row, column) => entryAt(action.leaderPayoffs, cellOf(row, column, action, sharing)),
    set: (draft, row, column, _, entry) => {
      for (const one of sharing.sameLeader ? draft.game.actions : [at(draft.game.actions, plan)])
        setEntry(one.leaderPayoffs, cellOf(row, column, action, sharing), entry);
    },
    marks: (row, column) => {
      if (!sharing.sameLeader) return { equilibrium: stableUnder(row, column, plan) };
      const plans = [...names.keys()].filter((k) => stableUnder(row, column, k));
      const meaning = `An equilibrium under ${listed(plans.map((k) => at(names, k)))}`;
      const text = plans.length > MOST_BADGES ? `${plans.length} plans` : plans.map((k) => badges[k]).join(" ");
      return plans.length > 0 ? { tag: { text, meaning } } : {};
    },
  };
}
