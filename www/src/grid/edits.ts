// What typing and pasting do to a draft scenario.

import type { Block, BlockOptions, Scenario } from "#wasm";
import { Engine } from "../engine/engine";
import { tryTo } from "../engine/problem";
import { PageScenario, PageTable } from "../engine/solver";
import { pauseIfDue } from "../engine/transfer";
import { at, range } from "../state/scenario";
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

/** A longer text is pasted by `pasteSlowly`. */
export const QUICK_PASTE_CHARACTERS = 100_000;

/** A block whose rows are read one at a time. */
interface Rows extends Omit<Block, "cells"> {
  count: number;
  row(index: number): Entry[][];
}

const readingOptions = (model: GridModel, { game }: Scenario): BlockOptions => ({
  parameters: model.keepsText && game.kind === "selection" ? game.parameters : undefined,
  // Only a grid of single numbers settles whether "2,5" is a decimal or a pair.
  prefer: model.parts || model.setPair ? undefined : "one",
});

/** Writes a block with its corner at `place`, growing the grid where it can grow. */
export function paste(model: GridModel, draft: Scenario, place: Place, text: string): void {
  const { cells, ...names } = PageTable.parseBlock(text, readingOptions(model, draft));
  Array.from(write(model, draft, place, { ...names, count: cells.length, row: (index) => at(cells, index) }));
}

/** As `paste`, with the text read in a worker and the page free between rows. */
export async function pasteSlowly(model: GridModel, draft: Scenario, place: Place, text: string): Promise<void> {
  const { rows, ...names } = await Engine.once("parseBlockByRow", text, readingOptions(model, draft));
  const block: Rows = { ...names, count: rows.length, row: (index) => JSON.parse(at(rows, index)) };
  for (const _ of write(model, draft, place, block)) await pauseIfDue();
}

/** Yields after each piece of the work. */
function* write(model: GridModel, draft: Scenario, place: Place, block: Rows): Generator<void> {
  const [top, left] = [Math.max(0, place.row), Math.max(0, place.column)];
  const [first, room] = [block.row(0), model.columns.names.length - left];
  // Single numbers that exactly fill the boxes of a table of pairs are those pairs, side by side.
  const sideBySide = model.parts && first.length === 2 * room && first[0]?.length === 1 && !block.columnNames;
  yield* fit(model.rows, draft, top, block.count, block.rowNames, "row");
  yield* fit(model.columns, draft, left, sideBySide ? room : first.length, block.columnNames, "column");
  for (const down of range(block.count)) {
    const cells = block.row(down);
    const line = sideBySide ? range(room).map((k) => cells.slice(2 * k, 2 * k + 2).flat()) : cells;
    for (const [across, values] of line.entries()) {
      const [row, column, entries] = [top + down, left + across, values.map((value) => toEntry(model, value))];
      if (model.derived?.(column)) continue;
      if (entries.length === 1 || model.parts) {
        for (const [k, entry] of entries.entries())
          model.set?.(draft, row, column, entries.length === 1 ? place.part : k, entry);
      } else if (model.setPair) model.setPair(draft, row, column, entries);
      else throw new Error("the block holds pairs, but this table takes one number in each cell");
    }
    yield;
  }
}

function* fit(
  axis: GridAxis<Scenario>,
  draft: Scenario,
  first: number,
  count: number,
  names: string[] | undefined,
  noun: string,
): Generator<void> {
  const missing = first + count - axis.names.length;
  if (missing > 0 && !axis.add)
    throw new Error(`the block is ${missing} ${noun}${missing > 1 ? "s" : ""} too large to fit from here`);
  for (let added = 0; added < missing; added++) yield axis.add?.(draft);
  for (const [k, name] of names?.entries() ?? [])
    if (first + k >= (axis.fixed ?? 0)) yield axis.rename?.(draft, first + k, name);
}
