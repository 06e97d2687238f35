// Pictures of a 2 × 2 game's basins, and of what moving them is worth.

import type { Basins, PayoffCurve, SubsidyGame } from "#wasm";
import type { Race } from "../../engine/flow-questions";
import type { Figure, FigureLayer } from "../../plot/figure";
import { lineFigure } from "../../plot/figures";
import type { Ink } from "../../plot/palette";
import { at, ends } from "../../state/scenario";
import { listed, percent, rounded, roundedAtScale } from "../../ui/format";
import { actionNames, followerNames } from "../normal-form";
import { mixAxes } from "../subsidy/figures";

export const RESOLUTION = 128;
const BASINS = "Basins";

/** Such as "Stag, Stag": each follower's likelier action. */
function nameOf(game: SubsidyGame, point: number[]): string {
  const names = actionNames(game);
  return point
    .map((chance, i) => (Math.abs(chance - 0.5) < 0.05 ? "a mix" : at(at(names, i), chance > 0.5 ? 0 : 1)))
    .join(", ");
}

/** The colour follows the equilibrium's place, so that it stays put when another one vanishes. */
const inkOf = ([first]: number[]): Ink => ((first ?? 0) > 0.5 ? "green" : "purple");

export function basinsSentence(game: SubsidyGame, { equilibria, expected }: Basins): string {
  const reached = equilibria.filter(({ chance }) => chance > 0);
  const shares = reached.map(({ point, chance }) => `${percent(chance)} at “${nameOf(game, point)}”`);
  return `Of all starts, ${listed(shares).replace(" at ", " end at ")}. Welfare is ${rounded(expected)} on average.`;
}

export function basinsFigure(
  game: SubsidyGame,
  basins: Basins,
  path: number[][],
  pick: (x: number, y: number) => void,
): Figure {
  const { reached, equilibria, first, second } = basins;
  const followers = followerNames(game);
  const { x, y } = mixAxes(game);
  const stable = equilibria.slice(0, 2);
  const inks = stable.length === 2 ? (["purple", "green"] as Ink[]) : stable.map(({ point }) => inkOf(point));
  const keys = stable.map(
    ({ point }, k): FigureLayer => ({
      mark: "boxes",
      ink: at(inks, k),
      curve: BASINS,
      opacity: 0.35,
      name: `Ends at ${nameOf(game, point)}`,
      rows: [],
    }),
  );
  const cell = (value: number): number => Math.min(RESOLUTION - 1, Math.floor(value * RESOLUTION));
  return {
    title: "Where each start leads",
    x,
    y,
    square: true,
    layers: [
      {
        mark: "cells",
        ink: "grey",
        curve: BASINS,
        opacity: 0.28,
        rows: [[0, 0, 1, 1]],
        cells: { columns: RESOLUTION, values: reached, classes: [...inks, "grey"] },
      },
      ...keys,
      { mark: "line", ink: "blue", name: `${followers[0]}’s response`, rows: first },
      { mark: "line", ink: "orange", name: `${followers[1]}’s response`, rows: second },
      { mark: "line", ink: "text", name: "Path", size: 1.5, rows: path },
      { mark: "dots", ink: "text", curve: "Path", rows: path.map((point, k) => [...point, k === 0 ? 4 : 2]) },
      { mark: "dots", ink: "text", size: 6, rows: stable.map(({ point }) => point) },
      {
        mark: "dots",
        ink: "text",
        size: 5,
        open: true,
        name: equilibria.length > 2 ? "Unstable" : undefined,
        rows: equilibria.slice(2).map(({ point }) => point),
      },
    ],
    pick: { hint: "Click to see the path from that start.", from: path[0], at: pick },
    table: () => [
      ["Equilibrium", x.label ?? "", y.label ?? "", "Share of starts", "Welfare"],
      ...equilibria.map(({ point, chance, objective }) => [nameOf(game, point), ...point, chance, objective]),
    ],
    tooltip: (across, up) => {
      const end = equilibria[reached[cell(up) * RESOLUTION + cell(across)] ?? 0];
      return (
        end &&
        `From ${rounded(across, 2)}, ${rounded(up, 2)}\nEnds at ${nameOf(game, end.point)}\nWelfare: ${rounded(end.objective)}`
      );
    },
  };
}

/** A slope that would change the payoff by under a two-thousandth over `span` is shown as 0. */
export const slopeText = ({ current }: PayoffCurve, slope: number, span: number): string =>
  roundedAtScale(slope, current / span, 2);

export function payoffFigure(subsidy: string, values: number[], now: number, curve: PayoffCurve): Figure {
  const { objective, current, paperSlope, trueSlope } = curve;
  const [first, last] = ends(values);
  const reach = (last - first) / 5;
  const tangent = (name: string, slope: number): Omit<FigureLayer, "ink"> => {
    const rows = [-reach, reach].map((change) => [now + change, current + slope * change]);
    return { mark: "line", curve: name, name: `${name}: ${slopeText(curve, slope, last - first)}`, rows };
  };
  const [low, high] = [Math.min(...objective), Math.max(...objective)];
  const pad = 0.12 * (high - low) + 1e-3 * Math.max(Math.abs(high), 1e-6);
  return lineFigure(
    "The leader’s expected payoff",
    { label: `Subsidy to ${subsidy}`, range: [first, last] },
    { label: "Expected welfare", range: [low - pad, high + pad] },
    values,
    [{ name: "Expected welfare", ink: "blue", values: objective }],
    {
      height: 280,
      more: [
        { ...tangent("True slope", trueSlope), ink: "green", size: 2.5 },
        { ...tangent("The paper’s slope", paperSlope), ink: "red", open: true },
        { mark: "dots", ink: "text", size: 5, rows: [[now, current]] },
      ],
    },
  );
}

export function raceFigure({ steps, paper, aware }: Race): Figure {
  return lineFigure(
    "Two gradients, on the same budget",
    { label: "Step", whole: true },
    { label: "Expected welfare" },
    steps,
    [
      { name: "The paper’s gradient", ink: "red", dashed: true, values: paper.expected },
      { name: "Selection-aware", ink: "green", values: aware.expected },
    ],
  );
}
