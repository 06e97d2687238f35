// Pictures of a small typed game.

import type { Landscape, ResponseCurves } from "#wasm";
import type { RunPoint } from "../../engine/run-job";
import type { FigureLayer } from "../../plot/figure";
import { lineFigure } from "../../plot/figures";
import { at, ends } from "../../state/scenario";
import { rounded, roundedAtScale } from "../../ui/format";
import type { Outcome, OutcomeFigure } from "../continuous/outcome";

/** `start` takes a clicked strategy. */
export function landscapeFigure(
  names: string[],
  landscape: Landscape,
  { path, now }: Outcome<unknown>,
  minimizes: boolean,
  start?: (strategy: number[]) => void,
): OutcomeFigure {
  const [measure, best] = minimizes ? ["Cost", "Lower cost"] : ["Payoff", "Higher payoff"];
  const title = `The leader’s ${measure.toLowerCase()} at each choice`;
  const { x, y, objective, feasible } = landscape;
  const place = ({ strategy, objective: height }: RunPoint): number[] => (y ? strategy : [at(strategy, 0), height]);
  const placesOf = (point: RunPoint): number[][] => [place(point)];
  const trail: FigureLayer[] = [
    {
      mark: y ? "line" : "dots",
      ink: "orange",
      name: path.length > 0 ? "The gradient’s path" : undefined,
      size: 2.5,
      rows: path.map(place),
    },
    { mark: "dots", ink: "text", name: "Now", size: 6, rows: [place(now)] },
  ];
  const where = (allowed: boolean): number[] =>
    objective.map((value, k) => (feasible[k] === allowed ? (value ?? Number.NaN) : Number.NaN));
  const broken = where(false).some(Number.isFinite);
  const pick = start && {
    hint: "Click or drag to try a choice.",
    drags: true,
    at: (...point: number[]) => start(point.slice(0, names.length)),
  };
  if (!y) {
    const series = [
      { name: broken ? "Allowed" : measure, ink: "blue" as const, values: where(true) },
      ...(broken ? [{ name: "Breaks a constraint", ink: "grey" as const, dashed: true, values: where(false) }] : []),
    ];
    return {
      ...lineFigure(title, { label: names[0] }, { label: measure }, x, series, { more: trail, pick }),
      placesOf,
    };
  }
  const values = objective.filter((value) => value !== null);
  const [top, bottom] = [Math.max(...values), Math.min(...values)];
  // Squaring spends most of the shades near the optimum.
  const shades = (allowed: boolean): number[] =>
    where(allowed).map((value) => ((minimizes ? top - value : value - bottom) / (top - bottom || 1)) ** 2);
  const box = [ends(x)[0], ends(y)[0], ends(x)[1], ends(y)[1]];
  const cells = (values: number[]): Omit<FigureLayer, "ink"> => ({
    mark: "cells",
    rows: [box],
    cells: { columns: x.length, values },
  });
  const greys = shades(false).map((shade) => 0.5 + shade / 2);
  const index = (along: number[], value: number): number =>
    Math.round(((value - ends(along)[0]) / (ends(along)[1] - ends(along)[0] || 1)) * (along.length - 1));
  return {
    title,
    x: { label: names[0], range: ends(x) },
    y: { label: names[1], range: ends(y) },
    layers: [
      { ...cells(shades(true)), ink: "blue", name: best, opacity: 0.85 },
      { ...cells(greys), ink: "grey", name: broken ? "Breaks a constraint" : undefined, opacity: 0.4 },
      ...trail,
    ],
    note: `From ${roundedAtScale(bottom, top - bottom)} to ${roundedAtScale(top, top - bottom)}${broken ? ", grey included" : ""}.`,
    pick,
    placesOf,
    table: () => [
      [...names, measure, "Feasible"],
      ...objective.map((value, k) => [
        at(x, k % x.length),
        at(y, Math.floor(k / x.length)),
        value,
        feasible[k] ? "yes" : "no",
      ]),
    ],
    tooltip: (across, up) => {
      const [column, row] = [index(x, across), index(y, up)];
      const k = row * x.length + column;
      return `${names[0]} ${rounded(x[column])}, ${names[1]} ${rounded(y[row])}\n${measure}: ${objective[k] === null ? "undefined" : rounded(objective[k], 4)}${feasible[k] ? "" : "\nBreaks a constraint"}`;
    },
  };
}

export function responseFigure(
  variables: string[],
  owners: string[],
  { first, second, window }: ResponseCurves,
  now: RunPoint,
): OutcomeFigure {
  const curves = [first, second];
  const nearest = (curve: [number, number][], axis: 0 | 1, value: number): [number, number] | undefined =>
    curve.toSorted((a, b) => Math.abs(a[axis] - value) - Math.abs(b[axis] - value))[0];
  return {
    title: "Best responses",
    placesOf: ({ profile }) => [profile.flat()],
    x: { label: variables[0], range: window[0] },
    y: { label: variables[1], range: window[1] },
    height: 250,
    layers: [
      { mark: "line", ink: "blue", name: owners[0], rows: first, size: 3 },
      { mark: "line", ink: "orange", name: owners[1], rows: second },
      { mark: "dots", ink: "text", name: now.settled ? "Equilibrium" : "Now", size: 5, rows: [now.profile.flat()] },
    ],
    table: () => [
      ["Best response of", ...variables],
      ...curves.flatMap((curve, k) => curve.map((point) => [at(owners, k), ...point])),
    ],
    tooltip: (across, up) => {
      const [reply, answer] = [nearest(first, 1, up), nearest(second, 0, across)];
      return `${owners[0]} answers ${rounded(reply?.[1])} with ${rounded(reply?.[0])}\n${owners[1]} answers ${rounded(answer?.[0])} with ${rounded(answer?.[1])}`;
    },
  };
}
