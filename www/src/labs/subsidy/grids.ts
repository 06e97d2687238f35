// A subsidy game's payoffs and subsidies, as two-dimensional slices.

import type { SubsidyGame } from "#wasm";
import type { GridAxis, GridModel } from "../../grid/model";
import { nextName, type Of, range } from "../../state/scenario";
import { entryAt, filled, flatIndex, pathOf, setEntry, shapeOf } from "../../state/tensor";
import { actionCounts, actionsAxis, cellMarks, followerNames } from "../normal-form";

export type Subsidies = Of<"subsidy">;

export function actionAxis(game: SubsidyGame, follower: number): GridAxis<Subsidies> {
  return { ...actionsAxis(game, follower, (draft: Subsidies) => [draft.game]), title: followerNames(game)[follower] };
}

/** The first two followers share a grid of pairs; each later one has its own. */
export function gridOwners(game: SubsidyGame): { first: number; owners: string; parts?: [string, string] }[] {
  const [one = "", two = "", ...rest] = followerNames(game);
  return [
    { first: 0, owners: `${one} and ${two}`, parts: [one, two] },
    ...rest.map((owners, k) => ({ first: k + 2, owners })),
  ];
}

export function payoffGrids(game: SubsidyGame, slice: number[]): GridModel<Subsidies>[] {
  return gridOwners(game).map(({ first, owners, parts }) => ({
    label: `Payoffs to ${owners}`,
    rows: actionAxis(game, 0),
    columns: actionAxis(game, 1),
    parts,
    slice,
    keepsText: true,
    get: (row, column, part) => entryAt(game.payoffs, [first + part, row, column, ...slice]),
    set: (draft, row, column, part, entry) =>
      setEntry(draft.game.payoffs, [first + part, row, column, ...slice], entry),
    marks: (row, column) => {
      const marks = cellMarks(game.payoffs, {}, [row, column, ...slice]);
      return parts ? marks : { equilibrium: marks.equilibrium };
    },
  }));
}

export const subsidyIndex = (game: SubsidyGame, follower: number, cell: number[]): number =>
  flatIndex(shapeOf(game.payoffs), [follower, ...cell]);

/** Such as "Ada at Stag, Hare". */
export function subsidyName(game: SubsidyGame, entry: number): string {
  const [follower = 0, ...cell] = pathOf(shapeOf(game.payoffs), entry);
  const actions = cell.map((action, k) => game.actionNames?.[k]?.[action] || `Action ${action + 1}`);
  return `${followerNames(game)[follower]} at ${actions.join(", ")}`;
}

/** The new follower has two actions and payoffs of 0, and changes nobody else's. */
export function addFollower({ game }: Subsidies): void {
  const [old, count] = [game.payoffs, game.payoffs.length];
  game.payoffs = filled([count + 1, ...actionCounts(old), 2], (path) =>
    path[0] === count ? 0 : entryAt(old, path.slice(0, -1)),
  );
  game.followerNames?.push(nextName("Follower", game.followerNames));
  game.actionNames?.push(range(2).map((k) => `Action ${k + 1}`));
}

/** Keeps the slice in which the last follower plays `action`. */
export function removeFollower({ game }: Subsidies, action: number): void {
  const old = game.payoffs;
  game.payoffs = filled([old.length - 1, ...actionCounts(old).slice(0, -1)], (path) => entryAt(old, [...path, action]));
  game.followerNames?.pop();
  game.actionNames?.pop();
}
