// What typing and pasting do to a draft scenario.

import type { Block, Scenario } from "#wasm";
import { tryTo } from "../engine/problem";
import { PageScenario, PageTable } from "../engine/solver";
import { range } from "../state/scenario";
import type { Entry } from "../state/tensor";
import type { GridAxis, GridModel, Place } from "./model";

function toEntry(model: GridModel, typed: Entry): Entry {
  if (typeof typed === "number") return typed;
  const text = typed.trim();
  if (text === "" && model.allowsEmpty) return "";
  if (text === "") return 0;
  if (!model.keepsText) return PageScenario.parseNumber(text);
  // Plain decimals become numbers; anything else is left for the scenario's own check.
  return text.includes("/") ? text : (tryTo(() => PageScenario.parseNumber(text)).value ?? text);
}

export function type(model: GridModel, draft: Scenario, { row, column, part }: Place, text: string): void {
  if (row < 0) model.columns.rename?.(draft, column, text.trim());
  else if (column < 0) model.rows.rename?.(draft, row, text.trim());
  else model.set?.(draft, row, column, part, toEntry(model, text));
}

/** Whether pasted text is for more than the one box that has the focus. */
export function isBlock(model: GridModel, text: string): boolean {
  return /[\t\n\r]/.test(text.trim()) || (Boolean(model.parts ?? model.setPair) && /;|,\s|^\(.*,/.test(text.trim()));
}

/** Writes a block with its corner at `place`, growing the grid where it can grow. */
export function paste(model: GridModel, draft: Scenario, place: Place, text: string): void {
  const block = PageTable.parseBlock(text, {
    parameters: model.keepsText && draft.game.kind === "selection" ? draft.game.parameters : undefined,
    // Only a grid of single numbers settles whether "2,5" is a decimal or a pair.
    prefer: model.parts || model.setPair ? undefined : "one",
  });
  const [top, left] = [Math.max(0, place.row), Math.max(0, place.column)];
  const { cells, rowNames, columnNames } = model.parts ? asSeen(block, model.columns.names.length - left) : block;
  fit(model.rows, draft, top, cells.length, rowNames, "row");
  fit(model.columns, draft, left, cells[0]?.length ?? 0, columnNames, "column");
  for (const [down, line] of cells.entries()) {
    for (const [across, values] of line.entries()) {
      const [row, column, entries] = [top + down, left + across, values.map((value) => toEntry(model, value))];
      if (model.derived?.(column)) continue;
      if (entries.length === 1 || model.parts) {
        for (const [k, entry] of entries.entries())
          model.set?.(draft, row, column, entries.length === 1 ? place.part : k, entry);
      } else if (model.setPair) model.setPair(draft, row, column, entries);
      else throw new Error("the block holds pairs, but this table takes one number in each cell");
    }
  }
}

/** Single numbers that exactly fill the boxes of a table of pairs are those pairs, side by side. */
function asSeen(block: Block, columns: number): Block {
  const [line = []] = block.cells;
  if (line.length !== 2 * columns || line[0]?.length !== 1 || block.columnNames) return block;
  return {
    ...block,
    cells: block.cells.map((cells) => range(columns).map((k) => cells.slice(2 * k, 2 * k + 2).flat())),
  };
}

function fit(
  axis: GridAxis<Scenario>,
  draft: Scenario,
  first: number,
  count: number,
  names: string[] | undefined,
  noun: string,
): void {
  const missing = first + count - axis.names.length;
  if (missing > 0 && !axis.add)
    throw new Error(`the block is ${missing} ${noun}${missing > 1 ? "s" : ""} too large to fit from here`);
  for (let added = 0; added < missing; added++) axis.add?.(draft);
  for (const [k, name] of names?.entries() ?? [])
    if (first + k >= (axis.fixed ?? 0)) axis.rename?.(draft, first + k, name);
}
