// Reads the drafts of the releases that stored one game for each lab.

import type { Player, Scenario } from "#wasm";
import { tryTo } from "../engine/problem";
import { checkScenario, PageScenario, toLink } from "../engine/solver";
import type { Of } from "./scenario";
import { type DraftsByKey, type Work, workOn } from "./work";

type OldDraft = { text: string; replaces: string };

interface OldPlayer {
  name: string;
  count?: string;
  variables: { name: string; min: string; max: string; integer: boolean }[];
  sense: "maximize" | "minimize";
  objective: string;
  constraints: string[];
}

/** A whole typed game, as text. */
interface OldGame {
  leader?: OldPlayer;
  followers: OldPlayer[];
  define: { name: string; text: string }[];
  shared: string[];
}

export function workFromOneGamePerLab(scenario: Scenario, stored?: { link: string; extras: object }): Work {
  const work = workOn(scenario);
  const add = (key: string, label: string, { text, replaces }: OldDraft): void => {
    work.drafts[key] = { label, text, replaces };
  };
  for (const [name, old] of Object.entries(
    stored?.link === tryTo(() => toLink(scenario)).value ? (stored?.extras ?? {}) : {},
  )) {
    const [, label] = name.split(/^draft:/);
    if (label === "players")
      tryTo(() => Object.assign(work, typedGame(scenario as Of<"formula">, old.draft, work.drafts)));
    else if (label && Array.isArray(old)) for (const [place, draft] of old) add(`${label}:${place}`, label, draft);
    else if (label) add(`view.flow.${label}`, label, old);
  }
  return work;
}

/** Takes each text that the game accepts, and makes a draft of each of the rest. */
function typedGame(before: Of<"formula">, { leader, followers, define, shared }: OldGame, drafts: DraftsByKey): Work {
  const texts: [key: string, text: string, holder: object, property: string | number][] = [];
  const relations = (key: string, typed: string[]): string[] => {
    const list = typed.map(() => "0 <= 1");
    for (const [k, text] of typed.entries()) texts.push([`${key}[${k}]`, text, list, k]);
    return list;
  };
  const player = (key: string, old: OldPlayer): Player => {
    const variables = old.variables.map(({ name, integer, ...bounds }, k) => {
      const variable = { name: `${key.replace(/\W/g, "")}v${k}`, integer: integer || undefined };
      for (const [part, text] of Object.entries({ name, ...bounds }))
        if (text) texts.unshift([`${key}.variables[${k}].${part}`, text, variable, part]);
      return variable;
    });
    const made = {
      name: old.name || undefined,
      count: old.count === undefined ? undefined : 1,
      variables,
      [old.sense]: "0",
    };
    if (old.count) texts.push([`${key}.count`, old.count, made, "count"]);
    texts.push([`${key}.objective`, old.objective, made, old.sense]);
    return Object.assign(made, { constraints: relations(`${key}.constraints`, old.constraints) });
  };
  const game = {
    ...before.game,
    leader: leader && player("leader", leader),
    followers: followers.map((old, k) => player(`followers[${k}]`, old)),
    define: Object.fromEntries(define.map(({ name }) => [name, "0"])),
    shared: relations("shared", shared),
  };
  for (const { name, text } of define) texts.push([`define.${name}`, text, game.define, name]);
  const scenario = { ...before, game, solver: { ...before.solver, start: undefined } };
  for (const [key, text, holder, property] of texts) {
    const [good, isNumber] = [Reflect.get(holder, property), /(min|max|count)$/.test(String(property))];
    const fits = (value: unknown): boolean =>
      Reflect.set(holder, property, value) && !tryTo(() => PageScenario.check(scenario)).problem;
    if (fits((isNumber ? tryTo(() => PageScenario.parseNumber(text)).value : undefined) ?? text)) continue;
    // The game's own text stands in, if the draft has kept its shape there.
    const old = key
      .split(/[.[\]]+/)
      .filter(Boolean)
      .reduce((part, step) => part?.[step === "objective" ? property : step], Object(before.game));
    const kept = old !== undefined && fits(old) ? old : fits(good) && good;
    drafts[key] = { label: key, text, replaces: String(kept ?? "") };
  }
  return { scenario: checkScenario(scenario), drafts, aside: {} };
}
