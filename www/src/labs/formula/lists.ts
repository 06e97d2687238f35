// A typed game's named lists of numbers, each edited as a row of cells.

import { html } from "lit";
import type { FormulaGame } from "#wasm";
import { grid } from "../../grid/grid";
import type { GridModel } from "../../grid/model";
import { range } from "../../state/scenario";
import { moveDrafts } from "../../state/work";
import type { MenuItem } from "../../ui/menu";
import { type Content, note } from "../../ui/parts";
import { box, field, type Games, isLocked, make } from "./fields";
import { indexedIn, rename } from "./names";
import { countOf, type FormulaScenario } from "./players-of";
import { listCreation } from "./structure";

const listIn = ({ lists = {} }: FormulaGame, name: string): number[] => new Map(Object.entries(lists)).get(name) ?? [];

/** The lists from which like followers read their own entries, and which are as long as this one. */
const fellowsOf = (game: FormulaGame, name: string): string[] =>
  Object.keys(game.lists ?? {}).filter(
    (other) => indexedIn(game).includes(`${other}[i]`) && listIn(game, other).length === listIn(game, name).length,
  );

/** The followers who read these lists follow their length. */
function resize(game: FormulaGame, names: string[], isRead: boolean, change: (list: number[]) => unknown): void {
  const lists = names.map((name) => listIn(game, name));
  const readers = game.followers.filter((each) => each.count !== undefined && countOf(game, each) === lists[0]?.length);
  for (const list of lists) change(list);
  const count = lists[0]?.length ?? 0;
  for (const family of isRead ? readers : [])
    if (typeof family.count === "string") game.parameters = { ...game.parameters, [family.count]: count };
    else family.count = count;
}

const lengthen = (list: number[]): number => list.push(list.at(-1) ?? 0);

function listGrid(store: Games, name: string): GridModel<FormulaScenario> {
  const [entries, fellows] = [listIn(store.scenario.game, name), fellowsOf(store.scenario.game, name)];
  const isRead = fellows.includes(name);
  const item = (name: string, change: (game: FormulaGame) => unknown): MenuItem => ({
    name,
    act: () => store.editOrTell(({ game }) => change(game)),
  });
  // One list alone cannot change its length while others must match it.
  const together = [
    item("Add an entry to each follower’s list", (game) => resize(game, fellows, true, lengthen)),
    item("Remove their last entries", (game) => resize(game, fellows, true, (list) => list.pop())),
  ];
  return {
    label: `List ${name}`,
    picture: "game",
    isList: true,
    rows: { names: [name] },
    columns: {
      noun: "entry",
      names: range(entries.length).map((k) => String(k + 1)),
      add: ({ game }) => resize(game, [name], isRead, lengthen),
      remove: ({ game }, index) => resize(game, [name], isRead, (list) => list.splice(index, 1)),
    },
    get: (_, column) => entries[column],
    set: ({ game }, _row, column, _part, entry) => listIn(game, name).splice(column, 1, Number(entry)),
    menu: [
      ...(isRead && fellows.length > 1 ? together : []),
      item(`Remove the list ${name}`, (game) => delete game.lists?.[name]),
    ],
  };
}

export function listsEditor(store: Games): Content {
  const { game } = store.scenario;
  const rows = Object.keys(game.lists ?? {}).map((name, k) => {
    const failures: Content[] = [];
    const naming = field(`lists.${name}.name`, `Name of list ${k + 1}`, name, (game, next, drafts) => {
      if (next !== name && Object.hasOwn(game.lists ?? {}, next)) throw new Error(`two lists are called “${next}”`);
      rename(game, drafts, name, next);
      const renamed = Object.entries(game.lists ?? {}).map(([old, list]) => [old === name ? next : old, list]);
      game.lists = Object.fromEntries(renamed);
      moveDrafts(drafts, (key) => key.replace(`List ${name}:`, () => `List ${next}:`));
    });
    return html`<div class="list">
      <span class="variables"><span class="variable">${box(store, naming, "c", failures)}=</span></span>
      <div class="matrix">${grid(store, listGrid(store, name), isLocked(store))}</div>
    </div>${failures}`;
  });
  return [
    rows.length > 0 ? html`<div class="player lists" role="group" aria-label="Lists">${rows}</div>` : [],
    isLocked(store) ? [] : productNotes(store),
  ];
}

/** `c[i]` is a product where c is a parameter, which may not be what was meant. */
function productNotes(store: Games): Content {
  const { game } = store.scenario;
  return Object.entries(game.parameters ?? {}).map(([name, value]) => {
    const written = indexedIn(game).find((entry) => entry.startsWith(`${name}[`));
    return note(
      written &&
        html`${name} is a parameter, so ${written} is read as ${name} × ${written.slice(name.length + 1, -1)}.
          <button class="link" @click=${() => make(store, listCreation(name, value))}>Make ${name} a list</button>`,
    );
  });
}
