// Writes a block of pasted cells into a grid.

import type { Block, Scenario } from "#wasm";
import { range } from "../state/scenario";
import type { Entry } from "../state/tensor";
import { toEntry } from "./edits";
import type { GridAxis, GridModel, Place } from "./model";

/** A block whose rows are read one at a time. */
export interface Rows extends Omit<Block, "cells"> {
  count: number;
  row(index: number): Entry[][];
}

const mapped = (block: Rows, change: (cells: Entry[][]) => Entry[][]): Rows => ({
  ...block,
  row: (index) => change(block.row(index)),
});

function opposite(entry: Entry): Entry {
  if (typeof entry === "number") return 0 - entry;
  // The text is a sum of terms, in which a sign after a digit and an e is an exponent's.
  return entry
    .trim()
    .replace(/^(?![-+−])/, "+")
    .replace(/(?<![\d.][eE])[-+−]/g, (sign) => (sign === "+" ? "-" : "+"))
    .replace(/^\+/, "");
}

export const swapped = (block: Rows): Rows => mapped(block, (cells) => cells.map((pair) => pair.toReversed()));

export const zeroSum = (block: Rows): Rows =>
  mapped(block, (cells) => cells.map((own) => [...own, ...own.map(opposite)]));

export function columnAsRow(block: Rows): Rows {
  const row = range(block.count).flatMap((index) => block.row(index));
  return { count: 1, row: () => row };
}

/** Neighbouring single numbers as pairs. */
export const sideBySide = (block: Rows): Rows =>
  mapped(block, (cells) => range(cells.length / 2).map((k) => cells.slice(2 * k, 2 * k + 2).flat()));

/** Puts the block's corner at `place`, growing the grid where it can grow. Yields after each piece of the work. */
export function* write(model: GridModel, draft: Scenario, place: Place, block: Rows): Generator<void> {
  const [top, left] = [Math.max(0, place.row), Math.max(0, place.column)];
  yield* fit(model.rows, draft, top, block.count, block.rowNames, "row");
  yield* fit(model.columns, draft, left, block.row(0).length, block.columnNames, "column");
  for (const down of range(block.count)) {
    for (const [across, values] of block.row(down).entries()) {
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

/** Removes the rows and the columns that a block in the corner does not cover. */
export function* trim({ rows, columns }: GridModel, draft: Scenario, block: Rows): Generator<void> {
  for (let row = rows.names.length - 1; row >= block.count; row--) yield rows.remove?.(draft, row);
  for (let column = columns.names.length - 1; column >= block.row(0).length; column--)
    yield columns.remove?.(draft, column);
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
