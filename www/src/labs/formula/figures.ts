// The leader's payoff over one or two variables, and two followers' best responses.

import type { Axis, FormulaGame, Graph, Landscape, ResponseCurves } from "#wasm";
import type { RunPoint } from "../../engine/run-job";
import { asCurve } from "../../plot/curves";
import type { Figure, FigureLayer } from "../../plot/figure";
import { gradientPath, rimmedDots } from "../../plot/figures";
import { at, ends, sameJson } from "../../state/scenario";
import { rounded, roundedAtScale } from "../../ui/format";
import type { Outcome, OutcomeFigure } from "../continuous/outcome";
import { type Curve, curveLayers, curveReadout, curvesNote, curveTable, replyCurve, withPoint } from "./graphs";
import { type FormulaScenario, leaderVariables, members, minimizes, variableNames, variablesOf } from "./players-of";

type Typed = Outcome<FormulaScenario>;

function wordsOf({ scenario: { game } }: Typed): { names: string[]; measure: string; title: string } {
  const measure = minimizes(game) ? "Cost" : "Payoff";
  const title = `The leader’s ${measure.toLowerCase()} at each choice`;
  return { names: variableNames(leaderVariables(game)), measure, title };
}

function withTrail(
  layers: FigureLayer[],
  { path, now, attained }: Typed,
  mark: "line" | "dots",
  place: (point: RunPoint) => number[],
): FigureLayer[] {
  const trail = gradientPath({ mark, ink: "orange", size: 2.5 }, path.map(place));
  // Cells would cover a ring.
  return withPoint([...layers, trail], place(now), attained ? "Now" : "Almost reached", attained || mark === "line");
}

/** For one variable. `pessimist` is drawn too where it differs, and `graph` is then the optimist's. */
export function payoffFigure(
  outcome: Typed,
  [graph, pessimist = graph]: [Graph, Graph?],
  pick: Figure["pick"],
  range?: Axis["range"],
): OutcomeFigure {
  const { names, measure, title } = wordsOf(outcome);
  const curves: Curve[] = sameJson(graph, pessimist)
    ? [{ name: measure, ink: "blue", graph }]
    : [
        { name: "If ties go the leader’s way", ink: "blue", graph },
        { name: "If they go against it", ink: "purple", graph: pessimist, isOnTop: true },
      ];
  const place = ({ strategy, objective }: RunPoint): number[] => [at(strategy, 0), objective];
  const layers = withTrail(curves.flatMap(curveLayers), outcome, "dots", place);
  // One curve with one dot on it needs no legend.
  const isPlain = layers.every(({ name }) => !name || name === measure || name === "Now");
  return {
    title,
    x: { label: names[0], range },
    y: { label: measure },
    layers: isPlain ? layers.map((layer) => ({ ...layer, name: undefined })) : layers,
    note: curvesNote(curves) || undefined,
    pick: pick && { ...pick, from: place(outcome.now) },
    placesOf: (point) => [place(point)],
    table: () => curveTable(curves, at(names, 0), measure),
    tooltip: (x, y) => curveReadout(curves, at(names, 0), measure, x, y),
  };
}

/** For two variables. */
export function landscapeFigure(outcome: Typed, landscape: Landscape, pick: Figure["pick"]): OutcomeFigure {
  const [{ names, measure, title }, { x, y, objective, feasible }] = [wordsOf(outcome), landscape];
  const isCost = minimizes(outcome.scenario.game);
  const where = (allowed: boolean): number[] =>
    objective.map((value, k) => (feasible[k] === allowed ? (value ?? Number.NaN) : Number.NaN));
  const broken = where(false).some(Number.isFinite);
  const values = objective.filter((value) => value !== null);
  const [top, bottom] = [Math.max(...values), Math.min(...values)];
  // Squaring spends most of the shades near the optimum.
  const shades = (allowed: boolean): number[] =>
    where(allowed).map((value) => ((isCost ? top - value : value - bottom) / (top - bottom || 1)) ** 2);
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
    layers: withTrail(
      [
        { ...cells(shades(true)), ink: "blue", name: isCost ? "Lower cost" : "Higher payoff", opacity: 0.85 },
        { ...cells(greys), ink: "grey", name: broken ? "Breaks a constraint" : undefined, opacity: 0.4 },
      ],
      outcome,
      "line",
      ({ strategy }) => strategy,
    ),
    note: `From ${roundedAtScale(bottom, top - bottom)} to ${roundedAtScale(top, top - bottom)}${broken ? ", grey included" : ""}.`,
    pick: pick && { ...pick, from: outcome.now.strategy },
    placesOf: ({ strategy }) => [strategy],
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

/** `pair` holds the two members' places in a profile. */
export function responseFigure(
  game: FormulaGame,
  pair: number[],
  { first, second, window }: ResponseCurves,
  now: RunPoint,
): OutcomeFigure {
  const owners = pair.map((k) => at(members(game), k));
  const [across = "", up = ""] = variablesOf(owners);
  const place = ({ profile }: RunPoint): number[] => pair.flatMap((k) => profile[k] ?? []);
  const curves = [
    { ...replyCurve(at(owners, 0).name, "blue", first), isTurned: true },
    replyCurve(at(owners, 1).name, "orange", second),
  ];
  return {
    title: "Best responses",
    placesOf: (point) => [place(point)],
    x: { label: across, range: window[0] },
    y: { label: up, range: window[1] },
    height: 250,
    layers: [
      ...curves.flatMap(curveLayers),
      ...asCurve("Equilibrium", rimmedDots([place(now)], "text", now.settled ? "Equilibrium" : "Now")),
    ],
    note: curvesNote(curves) || undefined,
    table: () => curveTable(curves, across, up),
    tooltip: (x, y) => curveReadout(curves, across, up, x, y),
  };
}
