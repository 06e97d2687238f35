// Who is in a typed game, and what their variables are called.

import type { FormulaGame, Player, Variable } from "#wasm";
import { PageFormula } from "../../engine/solver";
import { type Of, range } from "../../state/scenario";

export type FormulaScenario = Of<"formula">;

/** `index` is 0 for the leader, and counts the followers from 1. */
export const playerName = (name: string | undefined, index: number): string =>
  name || (index === 0 ? "Leader" : `Follower ${index}`);

/** With the bounds that are formulas worked out. */
export const boundedVariables = ({ parameters = {} }: FormulaGame, player: Player | undefined): Variable[] =>
  (player?.variables ?? []).map(({ minFormula, maxFormula, ...variable }) => ({
    ...variable,
    min: minFormula ? PageFormula.boundValue(minFormula, parameters) : variable.min,
    max: maxFormula ? PageFormula.boundValue(maxFormula, parameters) : variable.max,
  }));

export const leaderVariables = (game: FormulaGame): Variable[] => boundedVariables(game, game.leader);

export const minimizes = ({ leader }: FormulaGame): boolean => leader?.minimize !== undefined;

export const variableNames = (variables: Variable[]): string[] => variables.map(({ name }) => name);

export function within({ min = -Infinity, max = Infinity, integer }: Variable, value: number): number {
  return integer
    ? Math.min(Math.floor(max), Math.max(Math.ceil(min), Math.round(value)))
    : Math.min(max, Math.max(min, value));
}

interface Member {
  name: string;
  variables: string[];
  minimizes: boolean;
  /** Its index among the followers as they are written. */
  role?: number;
}

/** One for each entry of a profile: like followers are numbered. */
export function members({ followers, parameters = {} }: FormulaGame): Member[] {
  return followers.flatMap(({ name, count, variables, minimize }: Player, k) => {
    const [own, names] = [playerName(name, k + 1), variableNames(variables)];
    if (count === undefined) return [{ name: own, variables: names, minimizes: minimize !== undefined, role: k }];
    return range(typeof count === "string" ? (parameters[count] ?? 0) : count).map((member) => ({
      name: `${own} #${member + 1}`,
      variables: names.map((each) => `${each} #${member + 1}`),
      minimizes: minimize !== undefined,
      role: k,
    }));
  });
}

/** The leader, and then the members. */
export const everyone = (game: FormulaGame): Member[] => [
  {
    name: playerName(game.leader?.name, 0),
    variables: variableNames(leaderVariables(game)),
    minimizes: minimizes(game),
  },
  ...members(game),
];

export const variablesOf = (players: Member[]): string[] => players.flatMap(({ variables }) => variables);
