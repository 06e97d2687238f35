// The selection game's matrices, as editable grids.

import type { LeaderAction, SelectionGame, Tensor } from "#wasm";
import type { GridAxis, GridModel } from "../../grid/model";
import { at, namesOr, type Of } from "../../state/scenario";
import { cut, type Entry, entryAt, extend, setEntry } from "../../state/tensor";
import { listed } from "../../ui/format";
import { actionNames, cellMarks, followerNames } from "../normal-form";

export type Selection = Of<"selection">;

const equal = (a: unknown, b: unknown): boolean => JSON.stringify(a) === JSON.stringify(b);

export const planNames = ({ actions }: SelectionGame): string[] =>
  namesOr(
    actions.map(({ name }) => name),
    actions.length,
    "Plan",
  );

export const payoffsInCommon = ({ actions }: SelectionGame): boolean =>
  actions.every(({ payoffs }) => payoffs.every((table) => equal(table, payoffs[0])));

export const oneLeaderMatrix = ({ actions }: SelectionGame): boolean =>
  actions.every(({ leaderPayoffs }) => equal(leaderPayoffs, actions[0]?.leaderPayoffs));

/** How the matrices are tied together while they are edited. */
export interface Ties {
  common: boolean;
  shared: boolean;
  /** The actions of any followers past the second. */
  slice: number[];
}

function axis(game: SelectionGame, plan: number, follower: number, { shared }: Ties): GridAxis<Selection> {
  const action = at(game.actions, plan);
  const each = (draft: Selection, change: (action: LeaderAction, names: string[]) => void): void => {
    for (const one of shared ? draft.game.actions : [at(draft.game.actions, plan)]) {
      one.actionNames = actionNames(one.actionNames, one.payoffs);
      change(one, at(one.actionNames, follower));
    }
  };
  const resize = (one: LeaderAction, change: (tensor: Tensor, axis: number) => void): void => {
    change(one.payoffs, follower + 1);
    change(one.leaderPayoffs, follower);
    delete one.weights;
  };
  return {
    title: followerNames(game.followerNames, action.payoffs)[follower],
    names: at(actionNames(action.actionNames, action.payoffs), follower),
    rename: (draft, index, name) => each(draft, (_, names) => names.splice(index, 1, name)),
    add: (draft) =>
      each(draft, (one, names) => {
        names.push(`Action ${names.length + 1}`);
        resize(one, extend);
      }),
    remove: (draft, index) =>
      each(draft, (one, names) => {
        names.splice(index, 1);
        resize(one, (tensor, along) => cut(tensor, along, index));
      }),
  };
}

const cellOf = (row: number, column: number, action: LeaderAction, { slice }: Ties): number[] => [
  row,
  column,
  ...slice.slice(0, action.payoffs.length - 2),
];

export function followersGrid(game: SelectionGame, plan: number, ties: Ties): GridModel<Selection> {
  const action = at(game.actions, plan);
  const [first = "", second = ""] = followerNames(game.followerNames, action.payoffs);
  const write = (draft: Selection, row: number, column: number, entries: (Entry | undefined)[]): void => {
    const edited = at(draft.game.actions, plan);
    for (const [follower, entry] of entries.entries())
      if (entry !== undefined) setEntry(edited.payoffs, [follower, ...cellOf(row, column, action, ties)], entry);
    // The weights belong to a list of equilibria that may just have changed.
    delete edited.weights;
  };
  return {
    label: `${planNames(game)[plan]}: followers’ payoffs`,
    rows: axis(game, plan, 0, ties),
    columns: axis(game, plan, 1, ties),
    parts: ties.common ? undefined : [first, second],
    keepsText: true,
    get: (row, column, part) => entryAt(action.payoffs, [part, ...cellOf(row, column, action, ties)]),
    set: (draft, row, column, part, entry) =>
      write(
        draft,
        row,
        column,
        action.payoffs.map((_, follower) => (ties.common || follower === part ? entry : undefined)),
      ),
    setPair: write,
    marks: (row, column) => cellMarks(action.payoffs, game.parameters ?? {}, cellOf(row, column, action, ties)),
  };
}

/** Follower `follower`'s own matrix, for followers past the second. */
export function laterFollowerGrid(
  game: SelectionGame,
  plan: number,
  follower: number,
  ties: Ties,
): GridModel<Selection> {
  const pairs = followersGrid(game, plan, ties);
  const name = followerNames(game.followerNames, at(game.actions, plan).payoffs)[follower];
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

export function leaderGrid(game: SelectionGame, plan: number, ties: Ties): GridModel<Selection> {
  const action = at(game.actions, plan);
  const names = planNames(game);
  const stableUnder = (row: number, column: number, k: number): boolean =>
    cellMarks(at(game.actions, k).payoffs, game.parameters ?? {}, cellOf(row, column, action, ties)).equilibrium ??
    false;
  return {
    label: ties.shared ? "The leader’s payoffs" : `${names[plan]}: the leader’s payoffs`,
    rows: axis(game, plan, 0, ties),
    columns: axis(game, plan, 1, ties),
    keepsText: true,
    get: (row, column) => entryAt(action.leaderPayoffs, cellOf(row, column, action, ties)),
    set: (draft, row, column, _, entry) => {
      for (const one of ties.shared ? draft.game.actions : [at(draft.game.actions, plan)])
        setEntry(one.leaderPayoffs, cellOf(row, column, action, ties), entry);
    },
    marks: (row, column) => {
      if (!ties.shared) return { equilibrium: stableUnder(row, column, plan) };
      const plans = [...names.keys()].filter((k) => stableUnder(row, column, k));
      const meaning = `An equilibrium under ${listed(plans.map((k) => at(names, k)))}`;
      return plans.length > 0
        ? {
            tag: {
              text: plans
                .slice(0, 5)
                .map((k) => k + 1)
                .join(" "),
              meaning,
            },
          }
        : {};
    },
  };
}
