// The players as they are being typed, which may not yet be a valid game.

import type { FormulaGame, Player } from "#wasm";
import { toProblem } from "../../engine/problem";
import { PageScenario } from "../../engine/solver";
import type { Of } from "../../state/scenario";

export type FormulaScenario = Of<"formula">;

export interface PlayerDraft {
  name: string;
  variables: { name: string; min: string; max: string }[];
  maximize: string;
  constraints: string[];
}

/** The leader first, then the followers. */
export const playersOf = ({ leader, followers }: FormulaGame): Player[] => [leader, ...followers];

/** Where a player is in the scenario, as errors name it. */
export const fieldOfPlayer = (index: number): string => (index === 0 ? "game.leader" : `game.followers[${index - 1}]`);

export const playerName = (name: string | undefined, index: number): string =>
  name || (index === 0 ? "Leader" : `Follower ${index}`);

export function toDraft({ name = "", variables, maximize, constraints = [] }: Player): PlayerDraft {
  return {
    name,
    maximize,
    constraints: [...constraints],
    variables: variables.map(({ name, min, max }) => ({ name, min: `${min ?? ""}`, max: `${max ?? ""}` })),
  };
}

/** Throws a problem that names the field, if a bound is not a number. */
export function fromDraft({ name, variables, maximize, constraints }: PlayerDraft, index: number): Player {
  const bound = (text: string, field: string): number | undefined => {
    try {
      return /^\s*([-−+]?(∞|inf(inity)?))?\s*$/i.test(text) ? undefined : PageScenario.parseNumber(text);
    } catch (thrown) {
      throw { ...toProblem(thrown), field: `${fieldOfPlayer(index)}.${field}` };
    }
  };
  return {
    name: name || undefined,
    variables: variables.map((each, k) => ({
      name: each.name.trim(),
      min: bound(each.min, `variables[${k}].min`),
      max: bound(each.max, `variables[${k}].max`),
    })),
    maximize,
    constraints: [...constraints],
  };
}

/** The first of `stem`1, `stem`2, … that is not taken. */
export function freeName(stem: string, players: PlayerDraft[], parameters: Record<string, number>): string {
  const taken = new Set([
    ...players.flatMap(({ variables }) => variables.map(({ name }) => name)),
    ...Object.keys(parameters),
  ]);
  let number = 1;
  while (taken.has(`${stem}${number}`)) number++;
  return `${stem}${number}`;
}

const WORD = /\p{L}[\p{L}\p{N}_]*/gu;

/** The names that some formulas use. */
export const namesIn = (formulas: string[]): Set<string> => new Set(formulas.join(" ").match(WORD));

/** Carries a variable's new name into every formula, unless it is no name or is taken. */
export function renameVariable(
  players: PlayerDraft[],
  from: string,
  to: string,
  parameters: Record<string, number>,
): void {
  const declared = [
    ...players.flatMap(({ variables }) => variables.map(({ name }) => name.trim())),
    ...Object.keys(parameters),
  ];
  if (to.match(WORD)?.[0] !== to || declared.includes(to) || declared.filter((name) => name === from.trim()).length > 1)
    return;
  const rewrite = (text: string): string => text.replace(WORD, (word) => (word === from.trim() ? to : word));
  for (const player of players)
    Object.assign(player, { maximize: rewrite(player.maximize), constraints: player.constraints.map(rewrite) });
}
