// Curves with jumps, and sets of replies, as a figure's layers and as its table.

import type { Graph, ReplyGraph } from "#wasm";
import { asCurve } from "../../plot/curves";
import type { FigureLayer } from "../../plot/figure";
import { rimmedDots } from "../../plot/figures";
import type { Ink } from "../../plot/palette";
import { at } from "../../state/scenario";
import type { Row } from "../../ui/download";
import { listed, rounded, roundedAtScale } from "../../ui/format";
import { replyAreas } from "./reply-areas";

type Point = [number, number];

export interface Curve {
  name: string;
  ink: Ink;
  graph: Graph;
  /** The other choice, and the ends of a range in which every choice is on the curve. */
  ranges?: ReplyGraph["ranges"];
  /** The same ranges as they are drawn: the outlines of the areas that they fill, and those that stand alone. */
  areas?: Point[][];
  alone?: ReplyGraph["ranges"];
  /** Dashed and with smaller dots, so that a curve beneath it shows through. */
  isOnTop?: boolean;
  /** Whether its argument runs up the figure. */
  isTurned?: boolean;
}

const GAP = [Number.NaN, Number.NaN];

export const replyCurve = (name: string, ink: Ink, { curve, ranges }: ReplyGraph): Curve => ({
  name,
  ink,
  graph: curve,
  ranges,
  ...replyAreas({ curve, ranges }),
});

export function curveLayers({
  name,
  ink,
  graph,
  areas = [],
  alone = [],
  isOnTop = false,
  isTurned,
}: Curve): FigureLayer[] {
  const placed = ([x, y]: Point): number[] => (isTurned ? [y, x] : [x, y]);
  const size = isOnTop ? 3.5 : 5;
  const part = (allowed: boolean, style: Pick<FigureLayer, "ink" | "name" | "open">): FigureLayer[] => {
    const stretches = graph.stretches.filter((stretch) => stretch.allowed === allowed).map(({ points }) => points);
    const lines = stretches.filter(({ length }) => length > 1).flatMap((points) => [...points.map(placed), GAP]);
    const dots = stretches.filter(({ length }) => length === 1).flatMap((points) => points.map(placed));
    const layers: FigureLayer[] = [
      { ...style, mark: "line", size: 2.5, rows: lines },
      { ...style, mark: "dots", size: 0.7 * size, open: false, rows: dots, name: lines[0] ? undefined : style.name },
    ];
    return layers.filter(({ rows }) => rows?.length);
  };
  const sets = alone.map(([x, low, high]) => [...placed([x, low]), ...placed([x, high])]);
  return asCurve(name, [
    { mark: "polygon", ink, opacity: 0.2, rows: areas.flatMap((outline) => [...outline.map(placed), GAP]) },
    ...part(false, { ink: "grey", name: isOnTop ? undefined : "Breaks a constraint", open: true }),
    { mark: "segments", ink, size: 2.5, rows: sets.filter(([x, y, toX, toY]) => x !== toX || y !== toY) },
    { mark: "dots", ink, size: 2.5, rows: sets.filter(([x, y, toX, toY]) => x === toX && y === toY).map(cornerOf) },
    ...part(true, { ink, name, open: isOnTop }),
    { mark: "dots", ink, size, open: true, rows: graph.open.map(placed) },
    { mark: "dots", ink, size, rows: graph.closed.map(placed) },
  ]);
}

const cornerOf = (segment: number[]): number[] => segment.slice(0, 2);

/** The point on show. One that lies just beside a jump is a ring, which goes beneath the jump's own dots. */
export function withPoint(
  layers: FigureLayer[],
  point: number[],
  name: string,
  attained: boolean,
  curve = "Now",
): FigureLayer[] {
  const ring: FigureLayer = { mark: "dots", ink: "text", open: true, size: 9.5, name, curve, rows: [point] };
  return attained ? [...layers, ...asCurve(curve, rimmedDots([point], "text", name))] : [ring, ...layers];
}

/** How to read the dots and the shaded replies, if there are any. */
export function curvesNote(curves: Curve[]): string {
  const hasJump = curves.some(({ graph }) => graph.open.length > 0);
  const hasArea = curves.some(({ areas = [] }) => areas.length > 0);
  const jump = hasJump ? "At a jump, a closed dot is what happens and an open dot is only approached." : "";
  return `${jump} ${hasArea ? "Where a reply is shaded, all of those choices are equally good." : ""}`.trim();
}

/** `across` names the curves' argument and `up` their value, unless they are turned. */
export function curveTable(curves: Curve[], across: string, up: string): Row[] {
  const rows = curves.flatMap(({ name, graph, ranges = [], isTurned }) => {
    const kinds: [Point[], string][] = [
      ...graph.stretches.map(({ points, allowed }): [Point[], string] => [
        points,
        allowed ? "" : "breaks a constraint",
      ]),
      [graph.closed, "taken at a jump"],
      [graph.open, "only approached"],
      [ranges.map(([x, low]) => [x, low]), "tied replies, from"],
      [ranges.map(([x, , high]) => [x, high]), "tied replies, to"],
    ];
    return kinds.flatMap(([points, kind]) =>
      points.map((point) => [name, ...(isTurned ? point.toReversed() : point), kind]),
    );
  });
  return [["Curve", across, up, "Note"], ...rows];
}

/** The values of a curve at `x`. A curve of whole numbers gives those at the nearest. */
function valuesAt({ stretches }: Graph, x: number): number[] {
  return stretches.flatMap(({ points }) => {
    const next = points.findIndex((point) => point[0] >= x);
    if (points.length === 1) return Math.round(x) === at(points, 0)[0] ? [at(points, 0)[1]] : [];
    if (next < 1) return [];
    const [[fromX, fromY], [toX, toY]] = [at(points, next - 1), at(points, next)];
    return [fromY + ((toY - fromY) * (x - fromX)) / (toX - fromX)];
  });
}

/** What to show under the pointer: each curve's value there, read off its line. */
export function curveReadout(curves: Curve[], across: string, up: string, x: number, y: number): string {
  const lines = curves.flatMap(({ name, graph, isTurned }) => {
    const scale =
      1e-3 * Math.max(...graph.stretches.flatMap(({ points }) => points.map((point) => Math.abs(point[1]))));
    const values = new Set(valuesAt(graph, isTurned ? y : x).map((value) => roundedAtScale(value, scale)));
    const argument = isTurned ? `${up} = ${rounded(y)}` : `${across} = ${rounded(x)}`;
    return values.size > 0 ? [`${name} at ${argument}: ${listed([...values])}`] : [];
  });
  return lines.join("\n");
}
