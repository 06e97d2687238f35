// The editor of a typed game's players.

import { html, nothing, type TemplateResult } from "lit";
import type { FormulaGame, Player, Variable } from "#wasm";
import { tryTo } from "../../engine/problem";
import { PageScenario } from "../../engine/solver";
import { at } from "../../state/scenario";
import { moveDrafts } from "../../state/work";
import { type Content, note } from "../../ui/parts";
import { box, changesMenu, field, formula, type GameField, type Games, isLocked, make } from "./fields";
import { listsEditor } from "./lists";
import { formulasOf, namesIn, playersIn, rename, senseOf, usedIn } from "./names";
import { earnerOf, isLaterMove, movesOf, ORDINALS, stageOf } from "./order";
import { type FormulaScenario, playerName } from "./players-of";
import { grip, stageSections } from "./stage-editor";
import {
  ADD_FOLLOWER,
  additions,
  type Change,
  definitionRemoval,
  keyOfPlayer,
  playerAt,
  playerChanges,
  relationRemovals,
} from "./structure";

export function playersEditor(store: Games): TemplateResult {
  const { game } = store.scenario;
  const used = isLocked(store) ? [] : usedIn(game, store.drafts.all);
  const unused = Object.keys(game.parameters ?? {}).filter((name) => !used.includes(name));
  return html`<div class="typed-game">
    ${game.leader?.variables.length === 0 ? player(store, 0) : nothing}
    ${stageSections(store, (each) => player(store, game.followers.indexOf(each) + 1))}
    ${sharedConstraints(store)}${definitions(store)}${listsEditor(store)}
    ${
      isLocked(store)
        ? nothing
        : html`<div class="row structure">
          <button @click=${() => make(store, ADD_FOLLOWER)}>Add a follower</button>
          ${changesMenu(store, "Add more", additions(game), "Add more")}
          ${unused.map((name) => html`<button @click=${() => store.editOrTell((draft) => delete draft.game.parameters?.[name])}>Remove unused ${name}</button>`)}
        </div>`
    }
  </div>`;
}

const asNumber = (text: string): number | undefined => tryTo(() => PageScenario.parseNumber(text)).value;

function variable(store: Games, index: number, k: number, name: string, failures: Content[]): TemplateResult {
  const variableIn = (game: FormulaGame): Variable => at(playerAt(game, index).variables, k);
  const [shown, key, which] = [
    variableIn(store.scenario.game),
    `${keyOfPlayer(index)}.variables[${k}]`,
    `variable ${k + 1} of ${name}`,
  ];
  const bound = (side: "min" | "max", label: string, none: string): TemplateResult => {
    const write = (game: FormulaGame, text: string): unknown => {
      const isFormula = asNumber(text) === undefined && !/^([-−+]?(∞|inf(inity)?))?$/i.test(text);
      return Object.assign(variableIn(game), {
        [side]: asNumber(text),
        [`${side}Formula`]: isFormula ? text : undefined,
      });
    };
    return box(
      store,
      field(`${key}.${side}`, `${label} of ${which}`, shown[`${side}Formula`] ?? shown[side], write),
      none,
      failures,
    );
  };
  const naming = field(`${key}.name`, `Name of ${which}`, shown.name, (game, text, drafts) => {
    rename(game, drafts, shown.name, text);
    variableIn(game).name = text;
  });
  return html`<div class="variable">
    ${bound("min", "Least value", "−∞")}≤${box(store, naming, "x", failures)}≤${bound("max", "Greatest value", "∞")}
    ${shown.integer ? html`<span class="kind">${shown.min === 0 && shown.max === 1 ? "yes or no" : "whole"}</span>` : nothing}
  </div>`;
}

function sense(store: Games, index: number, name: string): TemplateResult {
  const [words, own] = [
    { maximize: "to maximise", minimize: "to minimise" },
    senseOf(playerAt(store.scenario.game, index)),
  ];
  if (isLocked(store)) return html`<span class="note">${words[own]}</span>`;
  const swap = ({ game }: FormulaScenario): unknown => {
    const { maximize, minimize } = playerAt(game, index);
    return Object.assign(playerAt(game, index), { maximize: minimize, minimize: maximize });
  };
  return html`<select class="sense" aria-label="Aim of ${name}" @change=${() => store.editOrTell(swap)}>
    ${Object.entries(words).map(([each, text]) => html`<option value=${each} .selected=${each === own}>${text}</option>`)}
  </select>`;
}

/** Like followers meet only in sums, which may lie inside named expressions. */
function ignoreOneAnother(game: FormulaGame, family: Player): boolean {
  const names = new Set(namesIn(game, [...formulasOf(family), ...(game.shared ?? [])]));
  for (const name of names)
    for (const inner of namesIn(game, [new Map(Object.entries(game.define ?? {})).get(name) ?? ""])) names.add(inner);
  return !names.has("sum");
}

function player(store: Games, index: number): TemplateResult {
  const [{ game }, key, failures]: [FormulaScenario, string, Content[]] = [store.scenario, keyOfPlayer(index), []];
  const shown = playerAt(game, index);
  const [turn, role] = [movesOf(game, shown).indexOf(shown), playerName("", index)];
  const name = playerName(shown.name, index) + (isLaterMove(shown) ? `, move ${turn + 1}` : "");
  const own = (
    part: string,
    label: string,
    value: string | number | undefined,
    change: (text: string) => Partial<Player>,
  ): GameField =>
    field(`${key}.${part}`, label, value, (game, text) => Object.assign(playerAt(game, index), change(text)));
  // A player's moves are joined by their name.
  const renaming = field(`${key}.name`, `Name of ${role.toLowerCase()}`, shown.name, (game, text) => {
    const moves = movesOf(game, playerAt(game, index));
    if (moves.length > 1 && !text) throw new Error("a player who moves twice needs a name");
    const isTaken = (other: Player): boolean => other.name === text && !moves.includes(other);
    if (playersIn(game).some((other) => isTaken(other) && moves.length + movesOf(game, other).length > 2))
      throw new Error(`“${text}” is another player’s name`);
    for (const move of moves) move.name = text || undefined;
  });
  const naming = box(store, renaming, role, failures);
  const counting = own("count", `Number of ${name}`, shown.count, (text) => ({ count: asNumber(text) ?? text }));
  const count =
    shown.count === undefined ? nothing : html`<span class="variable">×${box(store, counting, "n", failures)}</span>`;
  const variables = shown.variables.map((_, k) => variable(store, index, k, name, failures));
  const objective = own("objective", `Objective of ${name}`, shown[senseOf(shown)], (text) => ({
    [senseOf(shown)]: text,
  }));
  const first = shown.variables[0]?.name;
  const constraints = relations(
    store,
    `${key}.constraints`,
    (k) => `Constraint ${k} of ${name}`,
    `${first} <= 10`,
    (game) => playerAt(game, index),
    "constraints",
  );
  const picks = shown.count !== undefined ? "each picks" : isLaterMove(shown) ? "also picks" : "picks";
  const aim = isLaterMove(shown)
    ? note(`for the same payoff as when it moves ${ORDINALS[stageOf(game, earnerOf(game, shown))] ?? "first"}`)
    : [sense(store, index, name), formula(store, objective)];
  return html`<div class="player" role="group" aria-label=${name}>
    <div class="player-head">
      <div class="variables"><span class="who">${grip(store, index, name)}${naming}${count}<small>${variables.length > 0 ? picks : "only keeps the score"}</small></span>${variables}</div>
      ${changesMenu(store, `Menu: ${name}`, playerChanges(game, index, name, constraints.length))}
    </div>
    ${failures}${aim}
    ${constraints.length > 0 ? html`<span class="note">subject to</span><div class="constraints">${constraints}</div>` : nothing}
    ${note(shown.count !== undefined && !isLocked(store) ? `${ignoreOneAnother(game, shown) ? "These followers do not affect one another. " : ""}Here ${first} is each one’s own, and sum(${first}) is their total.` : "")}
  </div>`;
}

/** The boxes of a list of relations. A draft may stand for one more. */
function relations<Part extends string>(
  store: Games,
  key: string,
  label: (number: number) => string,
  example: string,
  holderIn: (game: FormulaGame) => { [part in Part]?: string[] },
  part: Part,
): TemplateResult[] {
  const texts: string[] = holderIn(store.scenario.game)[part] ?? [];
  return [...texts, ...(store.work.drafts[`${key}[${texts.length}]`] ? [""] : [])].map((text, k) => {
    const write = (game: FormulaGame, next: string): unknown =>
      Object.assign(holderIn(game), { [part]: (holderIn(game)[part] ?? []).toSpliced(k, 1, next) });
    return formula(store, field(`${key}[${k}]`, label(k + 1), text, write), `such as ${example}`);
  });
}

/** Formulas that belong to no one player. */
function common(store: Games, title: string, lead: string, rows: TemplateResult[], removals: Change[]): Content {
  if (rows.length === 0) return nothing;
  return html`<div class="player common" role="group" aria-label=${title}>
    <span class="note">${lead}</span><div class="constraints">${rows}</div>${changesMenu(store, `Menu: ${title}`, removals)}
  </div>`;
}

function sharedConstraints(store: Games): Content {
  const total = store.scenario.game.followers.map(({ count, variables: [first] }) =>
    count === undefined ? first?.name : `sum(${first?.name})`,
  );
  const rows = relations(
    store,
    "shared",
    (k) => `Shared constraint ${k}`,
    `${total.slice(0, 2).join(" + ")} <= 10`,
    (game) => game,
    "shared",
  );
  return common(
    store,
    "Shared constraints",
    "all share",
    rows,
    relationRemovals("shared", rows.length, ({ shared }) => shared),
  );
}

function definitions(store: Games): Content {
  const defined = Object.entries(store.scenario.game.define ?? {});
  const rows = defined.map(([name, text], k) => {
    const [key, failures]: [string, Content[]] = [`define.${name}`, []];
    const naming = field(`${key}.name`, `Name of expression ${k + 1}`, name, (game, next, drafts) => {
      if (next !== name && Object.hasOwn(game.define ?? {}, next))
        throw new Error(`two expressions are called “${next}”`);
      rename(game, drafts, name, next);
      game.define = Object.fromEntries(
        Object.entries(game.define ?? {}).map(([old, body]) => [old === name ? next : old, body]),
      );
      moveDrafts(drafts, (old) => (old === key ? `define.${next}` : old));
    });
    const body = field(key, `Expression ${name}`, text, (game, next) =>
      Object.assign(game, { define: { ...game.define, [name]: next } }),
    );
    return html`<div class="definition">
      <span class="variables"><span class="variable">${box(store, naming, "P", failures)}=</span></span>${formula(store, body)}
    </div>${failures}`;
  });
  return common(
    store,
    "Named expressions",
    "where",
    rows,
    defined.map(([name]) => definitionRemoval(name)),
  );
}
