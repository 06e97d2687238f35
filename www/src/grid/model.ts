import type { Scenario } from "#wasm";
import { range } from "../state/scenario";
import type { Entry } from "../state/tensor";
import { abbreviated, withoutNoise } from "../ui/format";
import type { MenuItem } from "../ui/menu";

/** A grid's rows or its columns. Each optional function turns on the matching control. */
export interface GridAxis<S> {
  names: string[];
  /** Shown along the axis. */
  title?: string;
  /** What the add and remove buttons call one of these. */
  noun?: string;
  /** How many at the start can be neither renamed nor removed. */
  fixed?: number;
  rename?(draft: S, index: number, name: string): void;
  add?(draft: S): void;
  remove?(draft: S, index: number): void;
}

export interface CellMarks {
  /** For the row follower and the column follower: whether this cell is a best response. */
  best?: boolean[];
  equilibrium?: boolean;
  /** From 0 to 1. */
  shade?: number;
  /** A few characters in the corner, and what they mean. */
  tag?: { text: string; meaning: string };
}

/** All the slices of a larger table, each with what the later players do in it. */
export interface Slices<Table> {
  count: number;
  at(index: number): [caption: string, table: Table];
}

/** A table of the scenario's numbers. Edits are made to a draft, which the store then checks. */
export interface GridModel<S = Scenario> {
  label: string;
  /** The actions of any later players, for one slice of a larger table. */
  slice?: number[];
  slices?: Slices<GridModel<S>>;
  rows: GridAxis<S>;
  columns: GridAxis<S>;
  /** Whose values a cell holds, if it holds two. */
  parts?: [string, string];
  /** `""` is an empty cell, and `undefined` one that does not apply. */
  get(row: number, column: number, part: number): Entry | undefined;
  /** Absent in a grid that is only shown. */
  set?(draft: S, row: number, column: number, part: number, entry: Entry): void;
  /** Lets a pasted block of pairs into a grid that shows one value a cell. */
  setPair?(draft: S, row: number, column: number, pair: Entry[]): void;
  /** Whether a column shows results, which are text and cannot be edited. */
  derived?(column: number): boolean;
  marks?(row: number, column: number): CellMarks;
  /** Whether cells keep text such as "1/3" or "C − ε" as it is. Otherwise they hold plain numbers. */
  keepsText?: boolean;
  allowsEmpty?: boolean;
  /** Whether it is one row, which takes a pasted column too. A paste into its first cell replaces it. */
  isList?: boolean;
  /** Whether cells take "50%". */
  holdsChances?: boolean;
  /** Reads what is typed in a row, in place of the usual rules. */
  read?(text: string, row: number): number;
  /** The name of the picture that it is a part of. */
  picture?: string;
  /** More edits for the grid's menu. */
  menu?: MenuItem[];
  /** A number smaller than this is shown as 0, until its cell has the focus. */
  negligible?: number;
}

/** Row −1 holds the columns' names, and column −1 the rows' names. */
export interface Place {
  row: number;
  column: number;
  part: number;
}

/** An entry, with what is negligible as 0. */
export function plainEntry({ get, negligible }: GridModel, { row, column, part }: Place): Entry {
  const entry = get(row, column, part) ?? "";
  return typeof entry === "number" ? withoutNoise(entry, negligible) : entry;
}

/** An entry as its cell shows it. */
export const shortText = (model: GridModel, place: Place): string => abbreviated(plainEntry(model, place));

/** The boxes of a cell. */
export const partsOf = ({ parts }: GridModel): number[] => range(parts ? 2 : 1);
