// A game as it is being typed, which may not yet be valid.

import type { FormulaGame, Player } from "#wasm";
import { toProblem } from "../../engine/problem";
import { PageScenario } from "../../engine/solver";
import type { Of } from "../../state/scenario";

export type FormulaScenario = Of<"formula">;

export interface VariableDraft {
  name: string;
  min: string;
  max: string;
  integer: boolean;
}

export interface PlayerDraft {
  name: string;
  /** Set for like followers. */
  count?: string;
  variables: VariableDraft[];
  sense: "maximize" | "minimize";
  objective: string;
  constraints: string[];
}

export interface GameDraft {
  leader?: PlayerDraft;
  followers: PlayerDraft[];
  define: { name: string; text: string }[];
  shared: string[];
}

/** Where a player is in the scenario, as errors name it. The leader's index is 0. */
export const fieldOfPlayer = (index: number): string => (index === 0 ? "game.leader" : `game.followers[${index - 1}]`);

function playerDraft({ name = "", count, variables, maximize, minimize, constraints = [] }: Player): PlayerDraft {
  return {
    name,
    ...(count === undefined ? {} : { count: `${count}` }),
    sense: minimize === undefined ? "maximize" : "minimize",
    objective: minimize ?? maximize ?? "",
    constraints: [...constraints],
    variables: variables.map(({ name, min, max, integer = false }) => ({
      name,
      min: `${min ?? ""}`,
      max: `${max ?? ""}`,
      integer,
    })),
  };
}

export const toDraft = ({ leader, followers, define = {}, shared = [] }: FormulaGame): GameDraft => ({
  ...(leader && { leader: playerDraft(leader) }),
  followers: followers.map(playerDraft),
  define: Object.entries(define).map(([name, text]) => ({ name, text })),
  shared: [...shared],
});

/** Nothing, or an infinity, is no bound. Throws if it is not a number. */
export const readBound = (text: string): number | undefined =>
  /^\s*([-−+]?(∞|inf(inity)?))?\s*$/i.test(text) ? undefined : PageScenario.parseNumber(text);

function player({ name, count, variables, sense, objective, constraints }: PlayerDraft, index: number): Player {
  const bound = (text: string, field: string): number | undefined => {
    try {
      return readBound(text);
    } catch (thrown) {
      throw { ...toProblem(thrown), field: `${fieldOfPlayer(index)}.${field}` };
    }
  };
  return {
    name: name || undefined,
    count: count === undefined || isName(count.trim()) ? count?.trim() : (bound(count, "count") ?? 0),
    variables: variables.map((each, k) => ({
      name: each.name.trim(),
      min: bound(each.min, `variables[${k}].min`),
      max: bound(each.max, `variables[${k}].max`),
      integer: each.integer || undefined,
    })),
    [sense]: objective,
    constraints: [...constraints],
  };
}

/** Throws a problem that names the field, if a bound is not a number or two expressions share a name. */
export function fromDraft({ leader, followers, define, shared }: GameDraft): Omit<FormulaGame, "parameters"> {
  const names = define.map(({ name }) => name.trim());
  const repeated = names.find((name, k) => names.indexOf(name) < k);
  if (repeated !== undefined) {
    const reason = `two expressions are called “${repeated}”`;
    throw { field: "game.define", reason, message: reason };
  }
  return {
    leader: leader && player(leader, 0),
    followers: followers.map((follower, k) => player(follower, k + 1)),
    define: Object.fromEntries(define.map(({ name, text }) => [name.trim(), text])),
    shared: [...shared],
  };
}

const WORD = /\p{L}[\p{L}\p{N}_]*/gu;

const isName = (text: string): boolean => text.match(WORD)?.[0] === text;

export const playersIn = ({ leader, followers }: GameDraft): PlayerDraft[] =>
  leader ? [leader, ...followers] : followers;

/** The variables, the named expressions and the parameters. */
export const declaredIn = (draft: GameDraft, parameters: Record<string, number> = {}): string[] => [
  ...[...playersIn(draft).flatMap(({ variables }) => variables), ...draft.define].map(({ name }) => name.trim()),
  ...Object.keys(parameters),
];

/** The first of `stem`1, `stem`2, … that is not taken. */
export function freeName(stem: string, taken: string[]): string {
  let number = 1;
  while (taken.includes(`${stem}${number}`)) number++;
  return `${stem}${number}`;
}

/** The names that the formulas and the counts use. */
export function usedIn(draft: GameDraft): Set<string> {
  const own = playersIn(draft).flatMap(({ objective, constraints, count = "" }) => [objective, count, ...constraints]);
  return new Set([...own, ...draft.define.map(({ text }) => text), ...draft.shared].join(" ").match(WORD));
}

/** Rewrites every formula but those of `spared`. */
export function rewriteFormulas(draft: GameDraft, rewrite: (text: string) => string, spared?: PlayerDraft): void {
  for (const each of playersIn(draft).filter((other) => other !== spared))
    Object.assign(each, { objective: rewrite(each.objective), constraints: each.constraints.map(rewrite) });
  for (const each of draft.define) each.text = rewrite(each.text);
  draft.shared = draft.shared.map(rewrite);
}

export const replaceNames = (text: string, replacement: (name: string) => string): string =>
  text.replace(WORD, replacement);

/** Carries a new name into every formula, unless it is no name or is taken. */
export function rename(draft: GameDraft, from: string, to: string, declared: string[]): void {
  if (!isName(to) || declared.includes(to) || declared.filter((name) => name === from).length > 1) return;
  rewriteFormulas(draft, (text) => replaceNames(text, (name) => (name === from ? to : name)));
}
