// The textbook's diagram of a game with one variable a side.

import type { Diagram, FormulaGame, LevelCurves } from "#wasm";
import type { RunPoint } from "../../engine/run-job";
import { asCurve } from "../../plot/curves";
import type { Figure, FigureLayer } from "../../plot/figure";
import { gradientPath, rimmedDots } from "../../plot/figures";
import { at } from "../../state/scenario";
import { largest, roundedAtScale } from "../../ui/format";
import type { Outcome, OutcomeFigure } from "../continuous/outcome";
import { curveLayers, curveReadout, curvesNote, curveTable, replyCurve, withPoint } from "./graphs";
import { everyone, type FormulaScenario, variablesOf } from "./players-of";

/** Whether every outcome is a point of one plane. */
export const isPlanar = (game: FormulaGame): boolean =>
  String(everyone(game).map(({ variables }) => variables.length)) === "1,1";

export const choicesAt = ({ strategy, profile }: Pick<RunPoint, "strategy" | "profile">): number[] => [
  ...strategy,
  ...profile.flat(),
];

/** The outcomes that are marked beside the one on show. */
export interface Compared {
  atOnce?: number[];
  joint?: number[];
}

function regionLayers({ region, allowed, lattice }: Diagram, follower: string): FigureLayer[] {
  const band = (bands: Diagram["region"], name: string, opacity: number): FigureLayer[] =>
    bands.length > 0
      ? [{ mark: "band", ink: "sky", name, opacity, rows: bands.flatMap((rows) => [...rows, [Number.NaN, 0, 0]]) }]
      : [];
  const points: FigureLayer[] = lattice.length > 0 ? [{ mark: "dots", ink: "grey", size: 2, rows: lattice }] : [];
  return [
    ...(allowed.length > 0
      ? [...band(region, `Feasible for ${follower}`, 0.12), ...band(allowed, "Feasible for both", 0.25)]
      : band(region, "Feasible region", 0.25)),
    ...points,
  ];
}

function levelLayers({ spread, through }: LevelCurves, leader: string): FigureLayer[] {
  const name = `${leader}’s level curves`;
  return asCurve(name, [
    ...spread.map(
      (rows, k): FigureLayer => ({
        mark: "segments",
        ink: "green",
        size: 1,
        opacity: 0.12 + (0.3 * k) / spread.length,
        rows,
      }),
    ),
    { mark: "segments", ink: "green", size: 1.75, name, rows: through.flat() },
  ]);
}

export function diagramFigure(
  { scenario: { game }, now, path, best, attained }: Outcome<FormulaScenario>,
  diagram: Diagram,
  levels: LevelCurves | undefined,
  { atOnce, joint }: Compared,
  pick: Figure["pick"],
): OutcomeFigure {
  const [players, { window, replies, reaction }] = [everyone(game), diagram];
  const [[across = "", up = ""], leader, follower] = [variablesOf(players), at(players, 0).name, at(players, 1).name];
  const curves = [
    ...(reaction ? [{ ...replyCurve(`${leader}’s reply`, "blue", reaction), isTurned: true }] : []),
    replyCurve(`${follower}’s reply`, "orange", replies),
  ];
  const told = (point: number[]): string =>
    point.map((value, k) => roundedAtScale(value, largest(at(window, k).map(Math.abs)))).join(", ");
  const marked = (point: number[] | undefined, ink: FigureLayer["ink"], name: string): FigureLayer[] =>
    point ? asCurve(name, rimmedDots([point], ink, `${name}: ${told(point)}`)) : [];
  const story = `${leader} picks the best point on ${follower}’s reply.${reaction ? " Moving at once, they meet where the replies cross." : ""}`;
  return {
    title: "The reply, and the leader’s level curves",
    x: { label: across, range: window[0] },
    y: { label: up, range: window[1] },
    layers: [
      ...regionLayers(diagram, follower),
      ...(levels ? levelLayers(levels, leader) : []),
      ...withPoint(
        [
          ...curves.flatMap(curveLayers),
          gradientPath({ mark: "line", ink: "text", size: 3 }, path.map(choicesAt)),
          ...marked(atOnce, "purple", "All at once"),
          ...marked(joint, "red", "Joint optimum"),
        ],
        choicesAt(now),
        `${best ? `${leader} first` : "Now"}: ${told(choicesAt(now))}`,
        attained,
        `${leader} first`,
      ),
    ],
    note: `${story} ${curvesNote(curves)}`.trim(),
    pick: pick && { ...pick, from: choicesAt(now) },
    placesOf: (point) => [choicesAt(point)],
    table: () => curveTable(curves, across, up),
    tooltip: (x, y) => curveReadout(curves, across, up, x, y),
  };
}
