import type { Axis, Cells, Chart, Layer } from "#wasm";
import type { Row } from "../ui/download";
import type { Ink, Palette } from "./palette";

export interface FigureLayer extends Omit<Layer, "color" | "cells"> {
  ink: Ink;
  /** The curve that it is a part of, where its `name` does not say. An empty one is always shown. */
  curve?: string;
  cells?: Omit<Cells, "negative" | "classes"> & { negative?: Ink; classes?: Ink[] };
}

/** A plot with its words: what `<sp-plot>` shows, explains and exports. */
export interface Figure {
  title: string;
  x: Axis;
  y: Axis;
  layers: FigureLayer[];
  /** In pixels. A lab's main picture takes the height that the page gives it. */
  height?: number;
  /** Whether the data area should be about as wide as it is tall. */
  square?: boolean;
  /** Whether a unit is as long across as up. Both axes then need a range. */
  equalScales?: boolean;
  /** In pixels: the least room on the left of the data, by which it lines up with another figure. */
  margin?: number;
  /** A line under the plot that says how to read it. */
  note?: string;
  /** The same data as text. The first row is the header. */
  table(): Row[];
  /** What to show under the pointer. */
  tooltip(x: number, y: number): string | undefined;
  /** Makes the plot take clicks, and perhaps drags. The arrow keys move on `from` the point on show. */
  pick?: { hint: string; drags?: boolean; from?: number[]; at(x: number, y: number): void };
}

export function toChart(figure: Figure, width: number, height: number, { inks, theme }: Palette): Chart {
  const { x, y, equalScales, margin = 0 } = figure;
  const layers = figure.layers.map(({ ink, cells, curve: _, ...layer }) => ({
    ...layer,
    color: inks[ink],
    cells: cells && {
      ...cells,
      negative: cells.negative && inks[cells.negative],
      classes: cells.classes?.map((each) => inks[each]),
    },
  }));
  return { width, height, theme, x, y, layers, margin, equalScales: equalScales ?? false };
}
