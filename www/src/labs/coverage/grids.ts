// A coverage game's targets and attackers, as editable grids.

import type { AttackerType, CoverageGame } from "#wasm";
import type { GridAxis, GridModel } from "../../grid/model";
import { at, namesOf, namesOr, nextName, type Of } from "../../state/scenario";
import { withChance } from "../mixes/mix";

export type Coverage = Of<"coverage">;

export const targetNames = (game: CoverageGame): string[] =>
  namesOr(game.targetNames, at(game.types, 0).defender.covered.length, "Target");

export const typeNames = ({ types }: CoverageGame): string[] => namesOf(types, "Attacker");

const COLUMNS = ["Defender, covered", "Defender, uncovered", "Attacker, covered", "Attacker, uncovered"];
const NEW_TARGET = [0, -1, 0, 1];

const columnsOf = ({ defender, attacker }: AttackerType): number[][] => [
  defender.covered,
  defender.uncovered,
  attacker.covered,
  attacker.uncovered,
];

function targetAxis(game: CoverageGame): GridAxis<Coverage> {
  return {
    noun: "target",
    names: targetNames(game),
    rename: ({ game }, index, name) => {
      game.targetNames ??= targetNames(game);
      game.targetNames[index] = name;
    },
    add: ({ game }) => {
      for (const type of game.types) for (const [k, list] of columnsOf(type).entries()) list.push(at(NEW_TARGET, k));
      game.targetNames?.push(nextName("Target", game.targetNames));
    },
    remove: ({ game }, index) => {
      for (const list of [...game.types.flatMap(columnsOf), game.targetNames]) list?.splice(index, 1);
    },
  };
}

export const payoffGrid = (game: CoverageGame, type: number): GridModel<Coverage> => ({
  label: game.types.length > 1 ? `Payoffs if ${typeNames(game)[type]} attacks` : "Payoffs",
  rows: targetAxis(game),
  columns: { names: COLUMNS },
  get: (target, column) => columnsOf(at(game.types, type))[column]?.[target],
  set: (draft, target, column, _, entry) =>
    columnsOf(at(draft.game.types, type))[column]?.splice(target, 1, Number(entry)),
});

function setChance({ types }: CoverageGame, index: number, chance: number): void {
  if (types.length === 1 && chance !== 1) throw new Error("the only attacker has a chance of 1; add another first");
  const before = types.map((type) => type.chance);
  for (const [k, each] of withChance(before, index, chance).entries()) at(types, k).chance = each;
}

/** A new attacker starts as a copy of the last, with half of its chance. */
export function addType({ game }: Coverage): void {
  const last = at(game.types, game.types.length - 1);
  last.chance /= 2;
  game.types.push({ ...structuredClone(last), name: nextName("Attacker", typeNames(game)) });
}

export const typesGrid = (game: CoverageGame): GridModel<Coverage> => ({
  label: "Attackers",
  rows: {
    noun: "attacker",
    names: typeNames(game),
    rename: ({ game }, index, name) => Object.assign(at(game.types, index), { name }),
    add: addType,
    remove: ({ game }, index) => {
      setChance(game, index, 0);
      game.types.splice(index, 1);
    },
  },
  columns: { names: ["Chance"] },
  holdsChances: true,
  get: (type) => game.types[type]?.chance,
  set: ({ game }, type, _column, _part, chance) => setChance(game, type, Number(chance)),
});
