// The common kinds of figure, each with its table and its value under the pointer.

import type { Axis } from "#wasm";
import { range } from "../state/scenario";
import { largest, rounded } from "../ui/format";
import { asCurve } from "./curves";
import type { Figure, FigureLayer } from "./figure";
import type { Ink } from "./palette";

export interface Series {
  name: string;
  ink: Ink;
  /** NaN leaves a gap. */
  values: number[];
  /** Half the height of a band around each value. */
  errors?: number[];
  dashed?: boolean;
  dotted?: boolean;
  opacity?: number;
  width?: number;
}

type Extras = Partial<Pick<Figure, "height" | "note" | "pick">> & { more?: FigureLayer[] };

/** A longer line is thinned to about this many points. */
const MOST_POINTS = 600;

const nearest = (values: number[], wanted: number): number =>
  values.reduce((best, value, k) => (Math.abs(value - wanted) < Math.abs((values[best] ?? 0) - wanted) ? k : best), 0);

const finite = (value: number | undefined): number | null =>
  value !== undefined && Number.isFinite(value) ? value : null;

const readout = (series: Series[], k: number): string[] =>
  series
    .filter(({ values }) => finite(values[k]) !== null)
    .map(({ name, values }) => `${name}: ${rounded(values[k], 4)}`);

export type Label = [place: number[], text: string];

export function labels(placed: Label[], size?: number, opacity?: number): FigureLayer {
  const [rows, texts] = [placed.map(([place]) => place), placed.map(([, text]) => text)];
  return { mark: "labels", ink: "text", size, opacity, rows, texts };
}

/** Dots with a rim, which stand out on any shade. */
export const rimmedDots = (rows: number[][], ink: Ink, name?: string, size = 5.5): FigureLayer[] => [
  { mark: "dots", ink: "surface", rows, size: size + 1.75, curve: name },
  { mark: "dots", ink, rows, size, name },
];

/** It is in the legend only once there is a way to show. */
export function gradientPath(style: Omit<FigureLayer, "rows">, rows: number[][]): FigureLayer {
  const curve = "The gradient’s path";
  return { ...style, rows, curve, name: rows.length > 1 ? curve : undefined };
}

export function lineFigure(
  title: string,
  x: Axis,
  y: Axis,
  xs: number[],
  series: Series[],
  { more = [], ...extras }: Extras = {},
): Figure {
  const stride = Math.ceil(xs.length / MOST_POINTS);
  const drawn = range(xs.length).filter((k) => k % stride === 0 || k === xs.length - 1);
  const layers = series.flatMap(({ name, ink, values, errors, dashed, dotted, opacity, width }): FigureLayer[] => {
    const open = dashed ?? false;
    const rows = drawn.map((k) => [xs[k] ?? Number.NaN, values[k] ?? Number.NaN]);
    const band =
      errors &&
      drawn.map((k) => [xs[k] ?? 0, ...[-1, 1].map((side) => (values[k] ?? Number.NaN) + side * (errors[k] ?? 0))]);
    return asCurve(name, [
      ...(band ? [{ mark: "band", ink, rows: band, opacity: 0.18 } as const] : []),
      { mark: "line", ink, rows, name: series.length > 1 ? name : undefined, open, opacity, size: width },
      ...(dotted ? [{ mark: "dots", ink, rows, size: 3, open } as const] : []),
    ]);
  });
  const columns = series.flatMap(({ name, values, errors }) => [
    { name, values },
    ...(errors ? [{ name: `${name}, standard error`, values: errors }] : []),
  ]);
  return {
    title,
    x,
    y,
    layers: [...layers, ...more],
    table: () => [
      [x.label ?? "", ...columns.map(({ name }) => name)],
      ...xs.map((at, k) => [at, ...columns.map(({ values }) => finite(values[k]))]),
    ],
    tooltip: (at) => {
      const k = nearest(xs, at);
      return xs.length > 0 ? [`${x.label} ${rounded(xs[k], 4)}`, ...readout(series, k)].join("\n") : undefined;
    },
    ...extras,
  };
}

const MOST_SIDEWAYS = 10;

/** Where bars of these lengths would end. */
export const barEnds = (values: number[]): number[][] =>
  values.map((value, k) => (values.length <= MOST_SIDEWAYS ? [value, k] : [k, value]));

/** Bars side by side for each category. Few categories lie along the side, where long names fit. */
export function barFigure(
  title: string,
  noun: string,
  names: string[],
  value: Axis,
  series: Series[],
  extras: Omit<Extras, "more"> = {},
): Figure {
  const sideways = names.length <= MOST_SIDEWAYS;
  const thickness = 0.76 / series.length;
  const layers = series.flatMap(({ name, ink, values, opacity }, s): FigureLayer[] => {
    const rows = values.map((length, k) => {
      const [from, to] = [k - 0.38 + (s + 0.04) * thickness, k - 0.38 + (s + 0.96) * thickness];
      return sideways ? [0, from, length, to] : [from, 0, to, length];
    });
    // Without a stub, a value of 0 would look like no value.
    const stubs = sideways ? rows.filter((_, k) => values[k] === 0) : [];
    return asCurve(name, [
      { mark: "boxes", ink, opacity, rows, name: series.length > 1 ? name : undefined },
      { mark: "segments", ink, opacity, size: 4, rows: stubs },
    ]);
  });
  const category: Axis = {
    label: noun,
    categories: names,
    range: sideways ? [names.length - 0.5, -0.5] : [-0.5, names.length - 0.5],
  };
  const measure = { include: 0, ...value };
  return {
    title,
    x: sideways ? measure : category,
    y: sideways ? category : measure,
    layers: [{ mark: sideways ? "upright" : "level", ink: "grey", size: 1, rows: [[0]] }, ...layers],
    height: sideways ? Math.max(200, 48 + 24 * names.length) : 200,
    table: () => [
      [noun, ...series.map(({ name }) => name)],
      ...names.map((name, k) => [name, ...series.map(({ values }) => finite(values[k]))]),
    ],
    tooltip: (x, y) => {
      const k = Math.round(sideways ? y : x);
      return names[k] === undefined ? undefined : [names[k], ...readout(series, k)].join("\n");
    },
    ...extras,
  };
}

interface HeatAxis {
  label: string;
  names: string[];
}

/** A table as shades, with the first row on top. Large cells also show their values. */
export function heatFigure(
  title: string,
  rows: HeatAxis,
  columns: HeatAxis,
  value: (row: number, column: number) => number,
): Figure {
  const [height, width] = [rows.names.length, columns.names.length];
  const values = range(height).flatMap((row) => range(width).map((column) => value(row, column)));
  const top = largest(values.map(Math.abs));
  const box = [-0.5, -0.5, width - 0.5, height - 0.5];
  const cells = { columns: width, values: values.map((each) => each / (top || 1)), negative: "red" as const };
  const label = (each: number, k: number): Label => [
    [k % width, Math.floor(k / width)],
    rounded(Math.abs(each) < 0.005 * top ? 0 : each, 2),
  ];
  const labelled = width <= 6 && height <= 8;
  const signs = values.some((each) => each < 0) ? ": green above 0, red below" : "";
  return {
    title,
    x: { label: columns.label, categories: columns.names, range: [-0.5, width - 0.5] },
    y: { label: rows.label, categories: rows.names, range: [height - 0.5, -0.5] },
    layers: [
      { mark: "cells", ink: "green", opacity: labelled ? 0.55 : 1, rows: [box], cells },
      ...(labelled ? [labels(values.map(label))] : []),
    ],
    note: labelled ? undefined : top > 0 ? `The strongest shade is ${rounded(top)}${signs}.` : "Every entry is 0.",
    table: () => [
      [rows.label, ...columns.names],
      ...rows.names.map((name, row) => [name, ...values.slice(row * width, (row + 1) * width)]),
    ],
    tooltip: (x, y) => {
      const [row, column] = [Math.round(y), Math.round(x)];
      return row in rows.names && column in columns.names
        ? `${rows.names[row]}\n${columns.names[column]}\n${rounded(values[row * width + column], 4)}`
        : undefined;
    },
  };
}
