// The leader's payoff over its mixes of plans, as each of the three leaders sees it.

import type { MixLattice } from "../../engine/tasks";
import { asCurve } from "../../plot/curves";
import type { Figure, FigureLayer } from "../../plot/figure";
import { barFigure, labels, lineFigure, rimmedDots } from "../../plot/figures";
import { at } from "../../state/scenario";
import { roundedAtScale } from "../../ui/format";
import { mixText, roundedMix } from "../mixes/mix";
import { frame, HEIGHT, isInside, placeOf, Shades, shadedTriangle, sharesAt, valueAt } from "../mixes/triangle";
import { LEADERS, series } from "./results";

/** Where the three leaders are. */
export interface Standing {
  /** Each one's way there, which ends at its mix. Empty while that is not known. */
  paths: number[][][];
  /** What each believes that its mix is worth. */
  beliefs?: number[];
}

const TITLE = "The leader’s payoff at each mix, as each leader sees it";
/** From one triangle's left corner to the next's. */
const PITCH = 1.24;

export const placeInTriangle = (mix: number[], leader: number): number[] => placeOf(mix, leader * PITCH);

/** Shading is slow beside a frame of a run. */
const backgrounds = new WeakMap<MixLattice, { layers: FigureLayer[]; shades: Shades }>();

function background(lattice: MixLattice): { layers: FigureLayer[]; shades: Shades } {
  const known = backgrounds.get(lattice);
  if (known) return known;
  const shades = new Shades(lattice);
  const triangles = LEADERS.flatMap(({ belief }, k) => shadedTriangle(lattice, belief, shades, k * PITCH));
  const made = { layers: [...triangles, ...shades.key(PITCH + 0.5, -0.29, 1)], shades };
  backgrounds.set(lattice, made);
  return made;
}

const latticeTable = (plans: string[], { points }: MixLattice): ReturnType<Figure["table"]> => [
  [...plans, ...LEADERS.map(({ name }) => name)],
  ...points.flat().map(({ mix, prospects }) => [...mix, ...LEADERS.map(({ belief }) => prospects?.[belief] ?? null)]),
];

const gaps = ({ points }: MixLattice): string | undefined =>
  points.flat().some(({ prospects }) => !prospects || prospects.unsettled > 0)
    ? "Starts from which the followers do not settle are left out."
    : undefined;

export function trianglesFigure(
  plans: string[],
  lattice: MixLattice,
  { paths }: Standing,
  pick?: (shares: number[]) => void,
): Figure {
  const { layers, shades } = background(lattice);
  const locate = (x: number, y: number): number[] =>
    sharesAt(x - PITCH * Math.max(0, Math.min(2, Math.round((x - 0.5) / PITCH))), y);
  const leaders = LEADERS.flatMap(({ ink, name }, k): FigureLayer[] => {
    const rows = (paths[k] ?? []).map((mix) => placeInTriangle(mix, k));
    return [
      ...frame(plans, k * PITCH, 11, 0.12),
      labels([[[k * PITCH + 0.5, HEIGHT + 0.29], name]], 14),
      ...asCurve(name, [
        { mark: "line", ink: "surface", size: 5, rows },
        { mark: "line", ink, size: 2.5, rows },
        { mark: "dots", ink: "text", open: true, size: 4, rows: rows.slice(0, rows.length > 1 ? 1 : 0) },
        ...rimmedDots(rows.slice(-1), ink),
      ]),
    ];
  });
  return {
    title: TITLE,
    x: { range: [-0.13, 2 * PITCH + 1.13] },
    y: { range: [-0.36, HEIGHT + 0.37] },
    equalScales: true,
    layers: [...layers, ...leaders],
    note: gaps(lattice),
    pick: pick && {
      hint: "Each dot is that leader’s mix. Click to start all three elsewhere.",
      from: paths[2] && placeInTriangle(paths[2].at(-1) ?? [], 2),
      at: (x, y) => pick(locate(x, y)),
    },
    table: () => latticeTable(plans, lattice),
    tooltip: (x, y) => {
      const shares = locate(x, y);
      const values = LEADERS.map(
        ({ name, belief }) =>
          `${name}: about ${roundedAtScale(valueAt(lattice, shares, belief), 10 * (shades.high - shades.low), 2)}`,
      );
      return isInside(shares) ? [mixText(roundedMix(shares), plans), ...values].join("\n") : undefined;
    },
  };
}

export function linesFigure(
  plans: string[],
  lattice: MixLattice,
  { paths, beliefs }: Standing,
  pick?: (shares: number[]) => void,
): Figure {
  const points = at(lattice.points, 0);
  const lines = series((k) => points.map(({ prospects }) => prospects?.[at(LEADERS, k).belief] ?? Number.NaN));
  const dots = LEADERS.flatMap(({ ink, name }, k) =>
    asCurve(
      name,
      rimmedDots([[paths[k]?.at(-1)?.[0] ?? Number.NaN, beliefs?.[k] ?? Number.NaN]], ink, undefined, 7 - k),
    ),
  );
  const x = { label: `Chance of ${plans[0]}`, range: [-0.02, 1.02] as [number, number] };
  return lineFigure(
    TITLE,
    x,
    { label: "Payoff" },
    points.map(({ mix }) => at(mix, 0)),
    lines,
    {
      more: dots,
      note: gaps(lattice),
      pick: pick && {
        hint: "Each dot is that leader’s mix. Click to start all three elsewhere.",
        from: paths[2]?.at(-1),
        at: (chance) => pick([chance, 1 - chance]),
      },
    },
  );
}

export function barsFigure(plans: string[], { paths }: Standing): Figure {
  const bars = LEADERS.map(({ name, ink }, k) => ({ name, ink, values: paths[k]?.at(-1) ?? plans.map(() => 0) }));
  return barFigure("Each leader’s mix", "Plan", plans, { label: "Chance", range: [0, 1] }, bars);
}
