// What can be added to a typed game or taken from it. Each change leaves formulas that work, where it can.

import { tryTo } from "../../engine/problem";
import { at } from "../../state/scenario";
import {
  freeName,
  type GameDraft,
  type PlayerDraft,
  readBound,
  replaceNames,
  rewriteFormulas,
  type VariableDraft,
} from "./draft";
import { within } from "./players-of";

export interface Change {
  name: string;
  /** May add to `parameters`. */
  apply(parameters: Record<string, number>): unknown;
}

const variable = (name: string, max = "10", integer = false): VariableDraft => ({ name, min: "0", max, integer });

function newPlayer(name: string): PlayerDraft {
  return { name: "", variables: [variable(name)], sense: "maximize", objective: `-(${name} - 1)^2`, constraints: [] };
}

export const addFollower = (game: GameDraft, taken: string[]): Change => ({
  name: "Add a follower",
  apply: () => game.followers.push(newPlayer(freeName("x", taken))),
});

/** The sum of each follower's first variable. */
const total = ({ followers }: GameDraft): string =>
  followers
    .map(({ count, variables }) => (count === undefined ? at(variables, 0).name : `sum(${at(variables, 0).name})`))
    .join(" + ");

export function additions(game: GameDraft, taken: string[]): Change[] {
  const changes: (Change | false)[] = [
    { name: "A named expression", apply: () => game.define.push({ name: freeName("S", taken), text: total(game) }) },
    { name: "A constraint shared by all followers", apply: () => game.shared.push(`${total(game)} <= 100`) },
    !game.leader && { name: "A leader", apply: () => Object.assign(game, { leader: newPlayer(freeName("t", taken)) }) },
  ];
  return changes.filter((change) => change !== false);
}

/** To the other players, like followers' variables are sums. */
function likeness(game: GameDraft, player: PlayerDraft, taken: string[]): Change {
  const own = player.variables.map(({ name }) => name);
  const multiply = (parameters: Record<string, number>): void => {
    player.count = taken.includes("n") ? freeName("n", taken) : "n";
    parameters[player.count] = 2;
    rewriteFormulas(game, (text) => replaceNames(text, (name) => (own.includes(name) ? `sum(${name})` : name)), player);
  };
  const single = (): void => {
    delete player.count;
    rewriteFormulas(game, (text) => own.reduce((rest, name) => rest.replaceAll(`sum(${name})`, name), text));
  };
  return player.count === undefined
    ? { name: "Make it n like followers", apply: multiply }
    : { name: "Make it a single follower", apply: single };
}

/** The followers' formulas still need the leader's variables, which become sliders. */
function removeLeader(game: GameDraft, parameters: Record<string, number>): void {
  const bound = (text: string): number | undefined => tryTo(() => readBound(text)).value;
  for (const { name, min, max } of game.leader?.variables ?? [])
    parameters[name] = within({ name, min: bound(min), max: bound(max) }, 0);
  delete game.leader;
}

export function playerChanges(game: GameDraft, player: PlayerDraft, name: string, taken: string[]): Change[] {
  const { variables, constraints } = player;
  const [first, leads] = [variables[0], player === game.leader];
  const changes: (Change | false | undefined)[] = [
    { name: "Add a variable", apply: () => variables.push(variable(freeName("x", taken))) },
    { name: "Add a yes-or-no variable", apply: () => variables.push(variable(freeName("y", taken), "1", true)) },
    first && { name: "Add a constraint", apply: () => constraints.push(`${first.name} <= ${first.max || 100}`) },
    ...variables.map((each) => ({
      name: each.integer ? `Let ${each.name} take any value` : `Make ${each.name} a whole number`,
      apply: () => Object.assign(each, { integer: !each.integer }),
    })),
    !leads && likeness(game, player, taken),
    ...(variables.length > 1 ? variables : []).map((each, k) => ({
      name: `Remove ${each.name}`,
      apply: () => variables.splice(k, 1),
    })),
    ...constraints.map((_, k) => ({ name: `Remove constraint ${k + 1}`, apply: () => constraints.splice(k, 1) })),
    leads && { name: "Remove the leader", apply: (parameters) => removeLeader(game, parameters) },
    !leads &&
      game.followers.length > 1 && {
        name: `Remove ${name}`,
        apply: () => game.followers.splice(game.followers.indexOf(player), 1),
      },
  ];
  return changes.filter((change) => typeof change === "object");
}
