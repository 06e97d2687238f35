// Who is in a typed game, and what their variables are called.

import type { FormulaGame, Player, Variable } from "#wasm";
import { PageFormula } from "../../engine/solver";
import { type Of, range } from "../../state/scenario";
import { earnerOf, isLaterMove } from "./order";

export type FormulaScenario = Of<"formula">;

/** `index` is 0 for the leader, and counts the followers from 1. */
export const playerName = (name: string | undefined, index: number): string =>
  name || (index === 0 ? "Leader" : `Follower ${index}`);

/** With the bounds that are formulas worked out. */
export const boundedVariables = (
  { parameters = {}, lists = {} }: FormulaGame,
  player: Player | undefined,
): Variable[] =>
  (player?.variables ?? []).map(({ minFormula, maxFormula, ...variable }) => ({
    ...variable,
    min: minFormula ? PageFormula.boundValue(minFormula, parameters, lists) : variable.min,
    max: maxFormula ? PageFormula.boundValue(maxFormula, parameters, lists) : variable.max,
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
  /** Whether it has moved before, so that its payoff is counted already. */
  isLater?: boolean;
}

export const countOf = ({ parameters = {} }: FormulaGame, { count = 1 }: Player): number =>
  typeof count === "string" ? (parameters[count] ?? 0) : count;

/** One for each entry of a profile: like followers are numbered. */
export function members(game: FormulaGame): Member[] {
  return game.followers.flatMap((player, role) => {
    const [own, names] = [playerName(player.name, role + 1), variableNames(player.variables)];
    const common = { role, minimizes: earnerOf(game, player).minimize !== undefined, isLater: isLaterMove(player) };
    if (player.count === undefined) return [{ ...common, name: own, variables: names }];
    return range(countOf(game, player)).map((member) => ({
      ...common,
      name: `${own} #${member + 1}`,
      variables: names.map((each) => `${each} #${member + 1}`),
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
