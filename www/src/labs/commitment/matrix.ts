// The commitment game's one matrix.

import type { CommitmentGame, Scenario, Tensor } from "#wasm";
import type { GridModel } from "../../grid/model";
import { at, type Of } from "../../state/scenario";
import { entryAt, filled, setEntry, shapeOf } from "../../state/tensor";
import { actionsAxis, cellMarks } from "../normal-form";

export type Commitment = Of<"commitment">;

export const playerNames = ({ playerNames: given }: CommitmentGame): [string, string] => [
  given?.[0] || "The leader",
  given?.[1] || "The follower",
];

export function matrixGrid(game: CommitmentGame): GridModel<Commitment> {
  const names = playerNames(game);
  const axis = (player: number): GridModel<Commitment>["rows"] => ({
    ...actionsAxis(game, player, (draft: Commitment) => [draft.game]),
    title: at(names, player),
  });
  return {
    label: "Payoffs",
    rows: axis(0),
    columns: axis(1),
    parts: names,
    keepsText: true,
    get: (row, column, part) => entryAt(game.payoffs, [part, row, column]),
    set: (draft, row, column, part, entry) => setEntry(draft.game.payoffs, [part, row, column], entry),
    marks: (row, column) => cellMarks(game.payoffs, {}, [row, column]),
  };
}

/** The same game with the column player in the rows. */
export function swapPlayers<Game extends { payoffs: Tensor; actionNames?: string[][] }>(game: Game): Game {
  const [, rows = 0, columns = 0] = shapeOf(game.payoffs);
  const payoffs = filled([2, columns, rows], ([player = 0, column = 0, row = 0]) =>
    entryAt(game.payoffs, [1 - player, row, column]),
  );
  return { ...game, payoffs, actionNames: game.actionNames?.toReversed() };
}

export function asCommitment({
  version,
  title,
  game: { payoffs, followerNames, actionNames },
}: Of<"subsidy">): Scenario {
  if (payoffs.length !== 2)
    throw new Error(`it has ${payoffs.length} players, and this lab takes two. Open it in Subsidies`);
  return { version, title, game: { kind: "commitment", payoffs, playerNames: followerNames, actionNames } };
}
