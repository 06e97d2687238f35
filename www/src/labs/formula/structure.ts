// What can be added to a typed game or taken from it. Each change leaves a valid game, and adds no bound of its own.

import type { FormulaGame, Player, Variable } from "#wasm";
import { PageFormula } from "../../engine/solver";
import { at, freeName, range } from "../../state/scenario";
import { type DraftsByKey, moveDrafts } from "../../state/work";
import { declaredIn, playersIn, rewriteFormulas, usedIn } from "./names";
import { isLaterMove, movesOf, moveTo, stageOf, stepFrom } from "./order";
import { boundedVariables, countOf, variableNames, within } from "./players-of";

export interface Change {
  name: string;
  apply(game: FormulaGame, drafts: DraftsByKey): unknown;
}

/** The leader's index is 0. */
export const playerAt = (game: FormulaGame, index: number): Player =>
  (index === 0 && game.leader) || at(game.followers, index - 1);

export const keyOfPlayer = (index: number): string => (index === 0 ? "leader" : `followers[${index - 1}]`);

const newName = (game: FormulaGame, stem: string): string => freeName(stem, declaredIn(game));

const newPlayer = (name: string): Player => ({ variables: [{ name }], maximize: `-(${name} - 1)^2` });

export const ADD_FOLLOWER: Change = {
  name: "Add a follower",
  apply(game) {
    const last = Math.max(...game.followers.map(({ stage = 1 }) => stage));
    game.followers.push({ ...newPlayer(newName(game, "x")), stage: last > 1 ? last : undefined });
  },
};

/** The length of a new list, where there are no like followers to count. */
const USUAL_ENTRIES = 3;

/** In place of any parameter of that name. */
export const listCreation = (name?: string, value = 1): Change => ({
  name: "A list of numbers",
  apply(game) {
    const [family, own] = [game.followers.find(({ count }) => count !== undefined), name ?? newName(game, "c")];
    game.lists = { ...game.lists, [own]: range(family ? countOf(game, family) : USUAL_ENTRIES).map(() => value) };
    delete game.parameters?.[own];
  },
});

/** Its new move comes in the stage after its last. Their shared name joins the two. */
function moveAgain(game: FormulaGame, drafts: DraftsByKey, player: Player, shownName: string): void {
  const others = playersIn(game).flatMap((other) => (movesOf(game, player).includes(other) ? [] : [other.name]));
  if (!player.name || others.includes(player.name))
    player.name = others.includes(shownName) ? freeName(`${shownName} `, others, 2) : shownName;
  const place = Math.max(...movesOf(game, player).map((move) => stageOf(game, move))) + 1;
  const later: Player = { name: player.name, variables: [{ name: newName(game, "x") }] };
  game.followers.push({ ...later, stage: game.followers[0]?.stage });
  moveTo(game, drafts, at(game.followers, game.followers.length - 1), place);
}

/** An empty box, which joins the game once it holds a constraint. */
function addRelation(drafts: DraftsByKey, list: string, held: string[] = []): void {
  drafts[`${list}[${held.length}]`] ??= { label: "A new constraint", text: "", replaces: "" };
}

/** Takes one entry out of a list, whose drafts have keys that begin with `key`. */
function removeAt(list: unknown[] | undefined, index: number, drafts: DraftsByKey, key: string): void {
  list?.splice(index, 1);
  moveDrafts(drafts, (old) => {
    const place = old.startsWith(`${key}[`) ? Number.parseInt(old.slice(key.length + 1), 10) : -1;
    return place < index ? old : place > index ? old.replace(`${key}[${place}]`, `${key}[${place - 1}]`) : undefined;
  });
}

/** One for each relation of a list, and for the empty box after them. */
export const relationRemovals = (
  key: string,
  count: number,
  listIn: (game: FormulaGame) => string[] | undefined,
): Change[] =>
  Array.from({ length: count }, (_, k) => ({
    name: `Remove constraint ${k + 1}`,
    apply: (game, drafts) => removeAt(listIn(game), k, drafts, key),
  }));

/** What other formulas still use becomes a slider, so that none of them has to change. */
function removing(game: FormulaGame, drafts: DraftsByKey, variables: Variable[], remove: () => unknown): void {
  withoutSums(game, drafts, variableNames(variables));
  remove();
  const used = usedIn(game, drafts);
  for (const variable of variables.filter(({ name }) => used.includes(name)))
    game.parameters = { ...game.parameters, [variable.name]: within(variable, 0) };
}

function withoutSums(game: FormulaGame, drafts: DraftsByKey, own: string[]): void {
  const [declared, isFamily] = [
    declaredIn(game),
    ({ count, variables }: Player): boolean =>
      count !== undefined && variableNames(variables).some((name) => own.includes(name)),
  ];
  if (game.followers.some(isFamily))
    rewriteFormulas(game, drafts, (text) => PageFormula.withoutSums(text, declared, own));
}

export const definitionRemoval = (name: string): Change => ({
  name: `Remove ${name}`,
  apply: (game, drafts) =>
    removing(game, drafts, [{ name }], () => {
      delete game.define?.[name];
      delete drafts[`define.${name}`];
    }),
});

export function additions({ leader, followers }: FormulaGame): Change[] {
  const firsts = followers.map(({ count, variables }) =>
    count === undefined ? at(variables, 0).name : `sum(${at(variables, 0).name})`,
  );
  const changes: (Change | false)[] = [
    {
      name: "A named expression",
      apply: (game) => Object.assign(game, { define: { ...game.define, [newName(game, "S")]: firsts.join(" + ") } }),
    },
    listCreation(),
    {
      name: "A constraint shared by all followers",
      apply: (game, drafts) => addRelation(drafts, "shared", game.shared),
    },
    !leader && { name: "A leader", apply: (game) => Object.assign(game, { leader: newPlayer(newName(game, "t")) }) },
  ];
  return changes.filter((change) => change !== false);
}

/** To the other players, like followers' variables are sums. To each of themselves they are, where they stand for a total. */
function multiply(game: FormulaGame, drafts: DraftsByKey, player: Player): void {
  const [declared, own] = [declaredIn(game), variableNames(player.variables)];
  const rivals = game.followers.flatMap((other) => (other === player ? [] : variableNames(other.variables)));
  const sums = Object.fromEntries(own.map((name) => [name, `sum(${name})`]));
  player.count = declared.includes("n") ? newName(game, "n") : "n";
  game.parameters = { ...game.parameters, [player.count]: 2 };
  rewriteFormulas(game, drafts, (text, owner) =>
    owner === player ? PageFormula.withTotals(text, declared, own, rivals) : PageFormula.replaced(text, declared, sums),
  );
}

function single(game: FormulaGame, drafts: DraftsByKey, player: Player): void {
  const declared = declaredIn(game);
  withoutSums(game, drafts, variableNames(player.variables));
  delete player.count;
  if (!declared.includes("i"))
    rewriteFormulas(game, drafts, (text, owner) =>
      owner === player ? PageFormula.replaced(text, declared, { i: "(1)" }) : text,
    );
}

/** `relations` counts its constraints' boxes. */
export function playerChanges(shown: FormulaGame, index: number, name: string, relations: number): Change[] {
  const [{ count }, key] = [playerAt(shown, index), keyOfPlayer(index)];
  const variables = boundedVariables(shown, playerAt(shown, index));
  const change = (
    name: string,
    apply: (player: Player, game: FormulaGame, drafts: DraftsByKey) => unknown,
  ): Change => ({
    name,
    apply: (game, drafts) => apply(playerAt(game, index), game, drafts),
  });
  const removePlayer = (game: FormulaGame, drafts: DraftsByKey): void => {
    const [{ maximize, minimize }, moves] = [playerAt(game, index), movesOf(game, playerAt(game, index))];
    // Its payoff passes to its next move.
    if (!isLaterMove(playerAt(game, index))) Object.assign(moves.find(isLaterMove) ?? {}, { maximize, minimize });
    if (index > 0) removeAt(game.followers, index - 1, drafts, "followers");
    else delete game.leader;
    moveDrafts(drafts, (old) => (index === 0 && old.startsWith(key) ? undefined : old));
  };
  const step = (name: string, way: number): Change | false => {
    const place = playersIn(shown).length > 1 ? stepFrom(shown, playerAt(shown, index), way) : undefined;
    return place !== undefined && change(name, (player, game, drafts) => moveTo(game, drafts, player, place));
  };
  const movesOnce = movesOf(shown, playerAt(shown, index)).length === 1;
  const changes: (Change | false)[] = [
    step("Move earlier", -1),
    step("Move later", 1),
    variables.length > 0 &&
      count === undefined &&
      change(movesOnce ? "Give it a second move" : "Give it another move", (player, game, drafts) =>
        moveAgain(game, drafts, player, name),
      ),
    change("Add a variable", (player, game) => player.variables.push({ name: newName(game, "x") })),
    change("Add a yes-or-no variable", (player, game) =>
      player.variables.push({ name: newName(game, "y"), min: 0, max: 1, integer: true }),
    ),
    variables.length > 0 &&
      change("Add a constraint", (player, _, drafts) => addRelation(drafts, `${key}.constraints`, player.constraints)),
    ...variables.map((each, k) =>
      change(each.integer ? `Let ${each.name} take any value` : `Make ${each.name} a whole number`, (player) =>
        Object.assign(at(player.variables, k), { integer: !each.integer || undefined }),
      ),
    ),
    index > 0 &&
      movesOnce &&
      change(
        count === undefined ? "Make it several like followers" : "Make it a single follower",
        (player, game, drafts) => (count === undefined ? multiply : single)(game, drafts, player),
      ),
    ...(variables.length > 1 ? variables : []).map((each, k) =>
      change(`Remove ${each.name}`, (player, game, drafts) =>
        removing(game, drafts, [each], () => removeAt(player.variables, k, drafts, `${key}.variables`)),
      ),
    ),
    ...relationRemovals(`${key}.constraints`, relations, (game) => playerAt(game, index).constraints),
    (index === 0 || shown.followers.length > 1) &&
      change(index === 0 ? "Remove the leader" : `Remove ${name}`, (_, game, drafts) =>
        removing(game, drafts, variables, () => removePlayer(game, drafts)),
      ),
  ];
  return changes.filter((each) => each !== false);
}
