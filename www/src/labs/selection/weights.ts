import type { ActionValues, SelectionGame } from "#wasm";
import { PageMatrix } from "../../engine/solver";
import type { GridModel } from "../../grid/model";
import { at } from "../../state/scenario";
import { percent, rounded } from "../../ui/format";
import { planNames, type Selection } from "./grids";
import { equilibriumName } from "./results";

/** One plan's equilibria, each with a weight that sets how likely it is. */
export function weightsGrid(game: SelectionGame, plan: number, { equilibria }: ActionValues): GridModel<Selection> {
  const weights = at(game.actions, plan).weights ?? equilibria.map(() => 1);
  const names = equilibria.map(({ profile }) => equilibriumName(game, plan, profile));
  return {
    label: `${planNames(game)[plan]}: equilibria`,
    rows: { names },
    columns: { names: ["Weight", "Chance", "Leader gets"] },
    get: (row, column) =>
      [weights[row], percent(at(equilibria, row).chance), rounded(at(equilibria, row).value)][column],
    holdsChances: true,
    derived: (column) => column > 0,
    set: (draft, row, _column, _part, entry) => {
      const action = at(draft.game.actions, plan);
      action.weights = (action.weights ?? weights).with(row, Number(entry));
    },
  };
}

export function forgetWeights(draft: Selection): void {
  for (const action of draft.game.actions) delete action.weights;
}

/** Keeps each weight with its equilibrium through an edit. Weights that the edit itself has set stay as they are. */
export function carryWeights(draft: Selection, before: Selection): void {
  const { actions } = draft.game;
  if (!actions.some(({ weights }) => weights)) return;
  const unstarted = ({ version, game }: Selection): Selection => ({ version, game });
  for (const [plan, weights] of PageMatrix.carriedWeights(unstarted(draft), unstarted(before)).entries())
    at(actions, plan).weights = weights ?? undefined;
}
