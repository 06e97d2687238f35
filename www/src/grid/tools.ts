// A grid's menu, and the buttons that page through a large one.

import { html, nothing } from "lit";
import type { Scenario } from "#wasm";
import { PageTable } from "../engine/solver";
import { hidden } from "../state/scenario";
import type { Store } from "../state/store";
import type { Entry } from "../state/tensor";
import { download } from "../ui/download";
import { embedItem } from "../ui/embed-item";
import { type MenuItem, menu } from "../ui/menu";
import type { Content } from "../ui/parts";
import { type GridModel, type Place, partsOf, plainEntry } from "./model";

/** A larger grid shows this much at a time. */
export const WINDOW = { rows: 12, columns: 10 };

type Direction = "row" | "column";

/** What the buttons need of their grid. */
interface Grid extends HTMLElement {
  store: Store;
  model: GridModel;
  readOnly: boolean;
  active?: Place;
  corner: Record<Direction, number>;
  change(edit: (draft: Scenario) => void, failed: string): void;
  removeLine(direction: Direction, index: number): void;
}

export function gridMenu(grid: Grid): Content {
  const { model, store, readOnly } = grid;
  return menu(`Menu: ${model.label}`, [
    ...(readOnly ? [] : [...resizing(grid, "row"), ...resizing(grid, "column"), ...(model.menu ?? [])]),
    ...(hidden(store.scenario, "export") ? [] : [{ name: "Save as LaTeX", act: () => saveLatex(model) }]),
    ...embedItem(grid, model.picture),
  ]);
}

export function gridPagers(grid: Grid): Content {
  const pagers = [pager(grid, "row"), pager(grid, "column")].filter((each) => each !== nothing);
  return pagers.length > 0 ? html`<p class="tools">${pagers}</p>` : nothing;
}

function pager(grid: Grid, direction: Direction): Content {
  const [count, size, first] = [
    grid.model[`${direction}s`].names.length,
    WINDOW[`${direction}s`],
    grid.corner[direction],
  ];
  if (count <= size) return nothing;
  const turn = (by: number) => (): void => {
    grid.corner = { ...grid.corner, [direction]: first + by };
  };
  return html`<span class="stepper">
    <button class="quiet" aria-label="Earlier ${direction}s: ${grid.model.label}" ?disabled=${first === 0} @click=${turn(-size)}>‹</button>
    ${direction}s ${first + 1}–${first + size} of ${count}
    <button class="quiet" aria-label="Later ${direction}s: ${grid.model.label}" ?disabled=${first + size >= count} @click=${turn(size)}>›</button>
  </span>`;
}

/** Removes the row or column that last had the focus, or else the last one. */
function resizing(grid: Grid, direction: Direction): MenuItem[] {
  const { names, add, remove, fixed = 0, noun = direction } = grid.model[`${direction}s`];
  if (!add || !remove) return [];
  const focused = grid.active?.[direction] ?? -1;
  const removable = focused >= fixed ? focused : names.length - 1;
  return [
    { name: `Add ${/^[aeiou]/.test(noun) ? "an" : "a"} ${noun}`, act: () => grid.change(add, "Nothing was added") },
    {
      name: `Remove ${noun} ${names[removable]}`,
      disabled: names.length <= fixed + 1,
      act: () => grid.removeLine(direction, removable),
    },
  ];
}

/** Where a table holds the solver's numbers, their last digits are rounding. */
const SOLVED_DIGITS = 6;

function saveLatex(model: GridModel): void {
  const { label, rows, columns, negligible } = model;
  const written = (entry: Entry): Entry =>
    typeof entry === "number" ? Number(entry.toPrecision(negligible === undefined ? 15 : SOLVED_DIGITS)) : entry;
  const cells = rows.names.map((_, row) =>
    columns.names.map((_, column) => partsOf(model).map((part) => written(plainEntry(model, { row, column, part })))),
  );
  const corner = [rows.title, columns.title].filter(Boolean).join(" / ");
  download(label, "tex", PageTable.toLatex({ corner, rowNames: rows.names, columnNames: columns.names, cells }));
}
