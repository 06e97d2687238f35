// The leader's payoff over its mixes, with the follower's replies.

import type { CommitmentAnalysis, CommitmentGame, Region } from "#wasm";
import { flat } from "../../engine/flat";
import { PageMatrix } from "../../engine/solver";
import type { MixLattice } from "../../engine/tasks";
import { asCurve } from "../../plot/curves";
import type { Figure, FigureLayer } from "../../plot/figure";
import { barEnds, barFigure, gradientPath, type Label, labels, rimmedDots } from "../../plot/figures";
import type { Ink } from "../../plot/palette";
import { at } from "../../state/scenario";
import { largest, midSentence, rounded } from "../../ui/format";
import { mixText, roundedMix } from "../mixes/mix";
import { frame, HEIGHT, isInside, placeOf, Shades, shadedTriangle, sharesAt } from "../mixes/triangle";
import { actionNames } from "../normal-form";
import { playerNames } from "./matrix";
import { asNumbers } from "./words";

export interface Scene {
  game: CommitmentGame;
  analysis: CommitmentAnalysis;
  /** The mix on show and what it earns, unless it is the best against a best reply. */
  now?: { mix: number[]; value: number };
  /** The gradient's way there. */
  path: number[][];
  /** The payoff against a logit follower. */
  smoothed?: MixLattice;
  pick?(shares: number[]): void;
}

export type MixFigure = Figure & { placesOf(mix: number[], value: number): number[][] };

export function commitmentFigure(scene: Scene): MixFigure {
  const rows = scene.analysis.commitment.strong.mix.length;
  return (rows === 2 ? lineOfMixes : rows === 3 ? triangleOfMixes : barsOfMixes)(scene);
}

/** Nash equilibria, the best commitment, and the mix on show. */
function marks({ analysis, now }: Scene, place: (mix: number[], value: number) => number[]): FigureLayer[] {
  const {
    commitment: { strong },
    equilibria,
    equilibriumValues,
  } = analysis;
  const nash = equilibria.profiles.map(([own = []], k) => place(asNumbers(own), at(equilibriumValues, k)[0]));
  return [
    {
      mark: "dots",
      ink: "text",
      open: true,
      size: 9.5,
      name: nash.length > 0 ? "Moving at once" : undefined,
      rows: nash,
    },
    ...rimmedDots([place(strong.mix, strong.value)], "green", "Best commitment", 6),
    ...asCurve("Now", rimmedDots(now ? [place(now.mix, now.value)] : [], "text", now && "Now")),
  ];
}

/** The green of the best commitment is kept for it. */
const REPLY_INKS: Ink[] = ["blue", "orange", "purple", "sky", "red", "grey"];

const replyInk = (region: number): Ink => at(REPLY_INKS, region % REPLY_INKS.length);

function readouts(
  { game, analysis: { regions } }: Scene,
  sharesOf: (x: number, y: number) => number[] | undefined,
): Pick<Figure, "table" | "tooltip"> {
  const [rows = [], columns = []] = actionNames(game);
  return {
    table: () => [
      ["Reply", ...rows, "Payoff"],
      ...regions.flatMap(({ reply, corners, values }) =>
        corners.map((mix, k) => [at(columns, reply), ...mix, at(values, k)]),
      ),
    ],
    tooltip: (x, y) => {
      const shares = sharesOf(x, y);
      const mix = shares && roundedMix(shares);
      const replies = mix ? PageMatrix.replies(game.payoffs, flat(mix)) : [];
      return (
        mix &&
        [
          mixText(mix, rows),
          ...replies.map(([column, value]) => `${columns[column]} pays ${rounded(Number(value.toFixed(12)), 4)}`),
        ].join("\n")
      );
    },
  };
}

const mixOnShow = ({ now, analysis }: Scene): number[] => (now ?? analysis.commitment.strong).mix;

const titleOf = (game: CommitmentGame): string => `What ${midSentence(playerNames(game)[0])} gets at each mix`;

function lineOfMixes(scene: Scene): MixFigure {
  const {
    game,
    analysis: { regions },
    smoothed,
    pick,
    path,
  } = scene;
  const [[rows = [], columns = []], follower] = [actionNames(game), playerNames(game)[1]];
  const curve = smoothed?.points[0]?.map(({ mix, prospects }) => [at(mix, 0), prospects?.expected ?? Number.NaN]) ?? [];
  const ends = ({ corners, values }: Region): number[][] => corners.map((mix, k) => [at(mix, 0), at(values, k)]);
  const payoffs = [...regions.flatMap(ends), ...curve].map((point) => at(point, 1)).filter(Number.isFinite);
  const [low, high] = [
    -largest(
      payoffs.map((each) => -each),
      -Infinity,
    ),
    largest(payoffs, -Infinity),
  ];
  const margin = 0.1 * (high - low || Math.abs(high) || 1);
  const pieces = regions.flatMap((region, k): FigureLayer[] => {
    const [points, ink] = [ends(region), replyInk(k)];
    const chances = points.map((point) => at(point, 0));
    const name = `${follower} plays ${columns[region.reply]}`;
    return asCurve(name, [
      {
        mark: "boxes",
        ink,
        opacity: 0.1,
        rows: [[Math.min(...chances), low - margin, Math.max(...chances), high + margin]],
      },
      { mark: "line", ink, size: 3, name, rows: points },
      { mark: "dots", ink, size: 3, rows: points },
    ]);
  });
  const jumps = [...Map.groupBy(regions.flatMap(ends), (point) => at(point, 0).toFixed(9)).values()].map((alike) => {
    const [chance, values] = [at(at(alike, 0), 0), alike.map((point) => at(point, 1))];
    return [chance, Math.min(...values), chance, Math.max(...values)];
  });
  const onCurve = (mix: number[]): number[] => [
    at(mix, 0),
    curve[Math.round(at(mix, 0) * (curve.length - 1))]?.[1] ?? Number.NaN,
  ];
  return {
    title: titleOf(game),
    x: { label: `Chance of ${rows[0]}`, range: [-0.02, 1.02] },
    y: { label: "Payoff", range: [low - margin, high + margin] },
    layers: [
      { mark: "segments", ink: "grey", open: true, size: 1.5, rows: jumps },
      ...pieces,
      { mark: "line", ink: "text", size: 2, name: smoothed && "Against a logit follower", rows: curve },
      gradientPath({ mark: "dots", ink: "red", size: 3 }, path.map(onCurve)),
      ...marks(scene, (mix, value) => [at(mix, 0), value]),
    ],
    pick: pick && {
      hint: "Drag along the plot to try a mix.",
      drags: true,
      from: mixOnShow(scene),
      at: (chance) => pick([chance, 1 - chance]),
    },
    placesOf: (mix, value) => [[at(mix, 0), value]],
    ...readouts(scene, (chance) => [chance, 1 - chance]),
  };
}

/** Each corner's payoff stands a little inside its own region, clear of a marker there, so that a jump shows as two numbers. */
function cornerLabels({ corners, values }: Region): Label[] {
  const places = corners.map((mix) => placeOf(mix));
  return places.flatMap(([x = 0, y = 0], k): Label[] => {
    const edges = [k - 1, (k + 1) % places.length].map((other) => {
      const [toX = 0, toY = 0] = places.at(other) ?? [];
      return { angle: Math.atan2(toY - y, toX - x), length: Math.hypot(toX - x, toY - y) };
    });
    const [one, other] = [at(edges, 0), at(edges, 1)];
    const clearance = LABEL.room / Math.abs(Math.sin(one.angle - other.angle));
    const along = (part: (angle: number) => number): number => clearance * (part(one.angle) + part(other.angle));
    const [across, up, text] = [along(Math.cos), along(Math.sin), rounded(Number(at(values, k).toFixed(12)), 2)];
    const distance = Math.hypot(across, up);
    const reach = (LABEL.letter * (text.length * Math.abs(across) + 2 * Math.abs(up))) / (2 * distance);
    const stretch = Math.max(1, (LABEL.marker + reach) / distance);
    const fits = clearance < 0.4 * Math.min(one.length, other.length);
    return fits ? [[[x + stretch * across, y + stretch * up], text]] : [];
  });
}

/** Where the triangle's side is 1, on a phone: from a label's centre to the edges, a letter's width, and a marker's radius. */
const LABEL = { room: 0.046, letter: 0.034, marker: 0.06 };

const shadings = new WeakMap<MixLattice, FigureLayer[]>();

function triangleOfMixes(scene: Scene): MixFigure {
  const {
    game,
    analysis: { regions },
    smoothed,
    pick,
    path,
  } = scene;
  const [[rows = [], columns = []], follower] = [actionNames(game), playerNames(game)[1]];
  const outline = ({ corners }: Region): number[][] => [...corners, at(corners, 0)].map((mix) => placeOf(mix));
  if (smoothed && !shadings.has(smoothed)) {
    const shades = new Shades(smoothed);
    shadings.set(smoothed, [...shadedTriangle(smoothed, "expected", shades), ...shades.key(0.5, -0.19, 0.5)]);
  }
  const areas = regions.map(
    (region, k): FigureLayer => ({
      mark: "polygon",
      ink: replyInk(k),
      opacity: 0.3,
      name: `${follower} plays ${columns[region.reply]}`,
      rows: outline(region),
    }),
  );
  return {
    title: titleOf(game),
    x: { range: [-0.13, 1.13] },
    y: { range: [smoothed ? -0.24 : -0.14, HEIGHT + 0.13] },
    square: true,
    equalScales: true,
    layers: [
      ...((smoothed && shadings.get(smoothed)) || areas),
      ...regions.map((region): FigureLayer => ({ mark: "line", ink: "grey", size: 1, rows: outline(region) })),
      ...frame(rows, 0, 12.5),
      gradientPath(
        { mark: "line", ink: "text", size: 2.5 },
        path.map((mix) => placeOf(mix)),
      ),
      ...marks(scene, (mix) => placeOf(mix)),
      labels(smoothed ? [] : regions.flatMap(cornerLabels), 11),
    ],
    note: smoothed
      ? "Shades are the payoff against a logit follower. Lines part the best replies."
      : "Numbers are the payoff at each region’s corners. It jumps at the borders.",
    pick: pick && {
      hint: "Drag to try a mix.",
      drags: true,
      from: placeOf(mixOnShow(scene)),
      at: (x, y) => pick(sharesAt(x, y)),
    },
    placesOf: (mix) => [placeOf(mix)],
    ...readouts(scene, (x, y) => (isInside(sharesAt(x, y)) ? sharesAt(x, y) : undefined)),
  };
}

export function barsOfMixes({ game, analysis: { commitment }, now }: Scene): MixFigure {
  const bars = barFigure(
    "The chance of each row",
    "Row",
    at(actionNames(game), 0),
    { label: "Chance", range: [0, 1] },
    [
      { name: "Best, if ties go its way", ink: "green", values: commitment.strong.mix },
      { name: "Best, if they go against it", ink: "purple", values: commitment.weak.mix },
      ...(now ? [{ name: "Now", ink: "text" as const, values: now.mix }] : []),
    ],
  );
  return { ...bars, placesOf: barEnds };
}
