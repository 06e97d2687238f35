// An insurance game's firms, as editable grids.

import type { InsuranceGame } from "#wasm";
import type { GridAxis, GridModel } from "../../grid/model";
import { at, namesOr, nextName, type Of } from "../../state/scenario";

export type Insurance = Of<"insurance">;

export const firmNames = (game: InsuranceGame): string[] => namesOr(game.followerNames, game.losses.length, "Firm");

function firmAxis(game: InsuranceGame): GridAxis<Insurance> {
  return {
    noun: "firm",
    names: firmNames(game),
    rename: (draft, index, name) =>
      Object.assign(draft.game, { followerNames: firmNames(draft.game).with(index, name) }),
    // The new firm copies the last one, with no spillovers.
    add: ({ game: { weights, losses, costs, followerNames } }) => {
      for (const row of weights) row.push(0);
      weights.push([...losses.map(() => 0), 1]);
      for (const list of [losses, costs]) list.push(list.at(-1) ?? 1);
      followerNames?.push(nextName("Firm", followerNames));
    },
    remove: ({ game: { weights, losses, costs, followerNames } }, index) => {
      for (const list of [...weights, weights, losses, costs, followerNames]) list?.splice(index, 1);
    },
  };
}

export function firmsGrid(game: InsuranceGame): GridModel<Insurance> {
  const columns = ({ losses, costs }: InsuranceGame): number[][] => [losses, costs];
  return {
    label: "Firms",
    rows: firmAxis(game),
    columns: { names: ["Loss if attacked", "Cost of protection"] },
    get: (firm, column) => columns(game)[column]?.[firm],
    set: (draft, firm, column, _, entry) => at(columns(draft.game), column).splice(firm, 1, Number(entry)),
  };
}

export function weightsGrid(game: InsuranceGame): GridModel<Insurance> {
  const { names, add } = firmAxis(game);
  // A pasted block grows both axes, but each new firm must be added once.
  const addColumn = (): void => undefined;
  return {
    label: "How much protection spills over",
    rows: { names, add, title: "Protects" },
    columns: { names, add: addColumn, title: "Protection bought by" },
    get: (row, column) => game.weights[row]?.[column],
    set: (draft, row, column, _, entry) => {
      if (column >= draft.game.losses.length) throw new Error("the block has more columns than there are firms");
      at(draft.game.weights, row).splice(column, 1, Number(entry));
    },
  };
}
