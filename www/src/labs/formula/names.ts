// The names in a typed game, and changes to all its formulas at once. The crate reads the text.

import type { FormulaGame, Player } from "#wasm";
import { PageFormula } from "../../engine/solver";
import type { DraftsByKey } from "../../state/work";

export const playersIn = ({ leader, followers }: FormulaGame): Player[] =>
  leader ? [leader, ...followers] : followers;

export const senseOf = ({ minimize }: Player): "maximize" | "minimize" =>
  minimize === undefined ? "maximize" : "minimize";

/** The variables, the named expressions, the lists and the parameters. */
export const declaredIn = (game: FormulaGame): string[] => [
  ...playersIn(game).flatMap(({ variables }) => variables.map(({ name }) => name)),
  ...Object.keys({ ...game.define, ...game.lists, ...game.parameters }),
];

export const formulasOf = (player: Player): string[] => [player[senseOf(player)] ?? "", ...(player.constraints ?? [])];

export const namesIn = (game: FormulaGame, texts: string[]): string[] =>
  PageFormula.namesIn(texts.join(" "), declaredIn(game)).map(([, name]) => name);

/** The keys of the drafts that are formulas of the game. */
const isFormula = (key: string): boolean => /^(leader|followers|shared|define)\b/.test(key) && !key.endsWith(".name");

/** The formulas, the bounds and the counts. */
function textsOf(game: FormulaGame): string[] {
  const own = playersIn(game).flatMap((player) => [
    ...formulasOf(player),
    String(player.count ?? ""),
    ...player.variables.flatMap(({ minFormula = "", maxFormula = "" }) => [minFormula, maxFormula]),
  ]);
  return [...own, ...Object.values(game.define ?? {}), ...(game.shared ?? [])];
}

/** The names that those and the drafts use. */
export function usedIn(game: FormulaGame, drafts: DraftsByKey): string[] {
  const typed = Object.entries(drafts).flatMap(([key, { text }]) => (isFormula(key) ? [text] : []));
  return namesIn(game, [...textsOf(game), ...typed]);
}

/** What is written as an entry of a list, such as "c[i]". */
export const indexedIn = (game: FormulaGame): string[] =>
  PageFormula.indexedIn(textsOf(game).join(" "), declaredIn(game));

/** `rewrite` is told whose formula it has, where that is a player's. */
export function rewriteFormulas(
  game: FormulaGame,
  drafts: DraftsByKey,
  rewrite: (text: string, owner?: Player) => string,
): void {
  for (const player of playersIn(game)) {
    player[senseOf(player)] &&= rewrite(player[senseOf(player)] ?? "", player);
    player.constraints &&= player.constraints.map((text) => rewrite(text, player));
  }
  game.define &&= Object.fromEntries(Object.entries(game.define).map(([name, text]) => [name, rewrite(text)]));
  game.shared &&= game.shared.map((text) => rewrite(text));
  for (const [key, draft] of Object.entries(drafts).filter(([key]) => isFormula(key))) {
    const owner = game.followers.find((_, k) => key.startsWith(`followers[${k}]`));
    drafts[key] = { ...draft, text: rewrite(draft.text, owner), replaces: rewrite(draft.replaces, owner) };
  }
}

/** Carries a new name into every formula. Call it while the old one is still declared. */
export function rename(game: FormulaGame, drafts: DraftsByKey, from: string, to: string): void {
  const declared = declaredIn(game);
  rewriteFormulas(game, drafts, (text) => PageFormula.replaced(text, declared, { [from]: to }));
  for (const variable of playersIn(game).flatMap(({ variables }) => variables))
    for (const end of ["minFormula", "maxFormula"] as const)
      variable[end] &&= PageFormula.replaced(variable[end], declared, { [from]: to });
}
