// Mixes of three choices, as the points of a triangle: the first is at the left corner, and the third at the top.

import type { Prospects } from "#wasm";
import type { MixLattice } from "../../engine/tasks";
import type { FigureLayer } from "../../plot/figure";
import { labels } from "../../plot/figures";
import { at, range } from "../../state/scenario";
import { largest, roundedAtScale } from "../../ui/format";

export const HEIGHT = Math.sqrt(3) / 2;

/** The cells that a triangle is shaded in, and how many shades they have. */
const RASTER = { columns: 130, rows: 112, shades: 14 };

/** `left` is where the triangle's left corner is. */
export const placeOf = ([, second = 0, third = 0]: number[], left = 0): number[] => [
  left + second + third / 2,
  third * HEIGHT,
];

/** Outside the triangle, some of these are negative. */
export function sharesAt(x: number, y: number): number[] {
  const third = y / HEIGHT;
  return [1 - x - third / 2, x - third / 2, third];
}

export const isInside = (shares: number[]): boolean => shares.every((share) => share > -0.02);

export function frame(names: string[], left = 0, size = 11.5, gap = 0.08): FigureLayer[] {
  const places = [
    [left + 0.1, -gap, 0.44],
    [left + 0.9, -gap, 0.44],
    [left + 0.5, HEIGHT + gap, 1],
  ];
  const corners = [
    [left, 0],
    [left + 1, 0],
    [left + 0.5, HEIGHT],
    [left, 0],
  ];
  return [
    { mark: "line", ink: "grey", size: 1, rows: corners },
    labels(
      places.map((place, k) => [place, at(names, k)]),
      size,
    ),
  ];
}

export type Belief = "optimistic" | "pessimistic" | "expected";

/** Linear between the three nearest mixes of the lattice. NaN beside a mix under which no one settles. */
export function valueAt({ parts, points }: MixLattice, shares: number[], belief: Belief): number {
  const inside = shares.map((share) => Math.max(0, share));
  const total = at(inside, 0) + at(inside, 1) + at(inside, 2);
  const [first, third] = [0, 2].map((k) => (parts * (1 - 1e-9) * at(inside, k)) / total) as [number, number];
  const [column, row, across, up] = [Math.floor(first), Math.floor(third), first % 1, third % 1];
  const value = (right: number, above: number): number =>
    points[row + above]?.[column + right]?.prospects?.[belief] ?? Number.NaN;
  return across + up < 1
    ? (1 - across - up) * value(0, 0) + across * value(1, 0) + up * value(0, 1)
    : (across + up - 1) * value(1, 1) + (1 - up) * value(1, 0) + (1 - across) * value(0, 1);
}

/** Payoffs as shades: green above 0 and red below where both occur, and otherwise from the lowest to the highest. */
export class Shades {
  readonly low: number;
  readonly high: number;

  constructor(lattice: MixLattice) {
    const all = lattice.points.flat().flatMap(({ prospects }): Prospects[] => (prospects ? [prospects] : []));
    this.low = -largest(
      all.map(({ pessimistic }) => -pessimistic),
      -Infinity,
    );
    this.high = largest(
      all.map(({ optimistic }) => optimistic),
      -Infinity,
    );
  }

  cells(box: number[], columns: number, payoffs: number[]): FigureLayer {
    const { low, high } = this;
    const [zero, unit] = low < 0 && high > 0 ? [0, Math.max(-low, high)] : [low, high - low || 1];
    const values = payoffs.map((payoff) => Math.round((RASTER.shades * (payoff - zero)) / unit) / RASTER.shades);
    return { mark: "cells", ink: "green", rows: [box], cells: { columns, values, negative: "red" } };
  }

  /** A bar of the shades, about the point (x, y). */
  key(x: number, y: number, width: number): FigureLayer[] {
    const { low, high } = this;
    const payoffs = range(90).map((k) => low + ((high - low) * k) / 89);
    const end = (side: number, payoff: number): [number[], string] => [
      [x + side * (width / 2 + 0.13), y],
      roundedAtScale(payoff, high - low, 2),
    ];
    return [
      this.cells([x - width / 2, y - 0.022, x + width / 2, y + 0.022], 90, payoffs),
      labels([end(-1, low), end(1, high)], 11),
    ];
  }
}

export function shadedTriangle(lattice: MixLattice, belief: Belief, shades: Shades, left = 0): FigureLayer[] {
  const { columns, rows } = RASTER;
  const payoffs = range(columns * rows).map((cell) => {
    const shares = sharesAt(((cell % columns) + 0.5) / columns, (HEIGHT * (Math.floor(cell / columns) + 0.5)) / rows);
    return isInside(shares) ? valueAt(lattice, shares, belief) : Number.NaN;
  });
  // The cells reach past the sloping sides, and these cover their steps.
  const cover = (corner: number, outward: number): FigureLayer => ({
    mark: "polygon",
    ink: "surface",
    rows: [
      [corner, 0],
      [0.5, HEIGHT],
      [0.5, HEIGHT + 0.02],
      [corner + outward, HEIGHT + 0.02],
      [corner + outward, 0],
    ].map(([x = 0, y = 0]) => [left + x, y]),
  });
  return [shades.cells([left, 0, left + 1, HEIGHT], columns, payoffs), cover(0, -0.02), cover(1, 0.02)];
}
