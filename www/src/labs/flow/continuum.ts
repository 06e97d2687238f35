// Pictures of a continuum of equilibria.

import type { Continuum } from "#wasm";
import type { Figure, FigureLayer } from "../../plot/figure";
import type { Series } from "../../plot/figures";
import { lineFigure } from "../../plot/figures";
import type { Ink } from "../../plot/palette";
import { at } from "../../state/scenario";
import type { Row } from "../../ui/download";
import { largest, rounded, roundedAtScale } from "../../ui/format";

/** `span` is the range of π, which fixes the axis so that the density is seen to move. */
export function densityFigure({ density, flow, kkt, support }: Continuum, span: [number, number]): Figure {
  const [xs, heights] = [density.map(([x]) => x), density.map(([, height]) => height)];
  const top = largest(heights);
  const increment = (span[1] - span[0]) / 14;
  const arrows = (points: [number, number][], level: number, ink: Ink, name: string): FigureLayer[] => {
    const shown: [number, number][] = [];
    for (const point of points) if (point[0] > (shown.at(-1)?.[0] ?? -Infinity) + 1.4 * increment) shown.push(point);
    return [
      {
        mark: "arrows",
        ink,
        name,
        size: 2,
        rows: shown.map(([x, speed]) => [x, level * top, x + increment * speed, level * top]),
      },
      { mark: "dots", ink, curve: name, size: 2.5, rows: shown.map(([x]) => [x, level * top]) },
    ];
  };
  const x = {
    label: "x, the first follower’s choice",
    range: [Math.min(0, support[0]), Math.max(span[1] + increment, support[1])] as [number, number],
  };
  return lineFigure(
    "The density of equilibria, and its flow",
    x,
    { label: "Density", range: [0, 1.5 * top] },
    xs,
    [{ name: "Density", ink: "blue", values: heights }],
    {
      more: [
        {
          mark: "band",
          ink: "blue",
          curve: "Density",
          opacity: 0.15,
          rows: density.map(([place, height]) => [place, 0, height]),
        },
        ...arrows(flow.arrows, 1.36, "green", "True flow"),
        ...(kkt ? arrows(kkt.arrows, 1.18, "red", "The paper’s") : []),
      ],
      note: `Each arrow shows how far an equilibrium moves when π rises by ${rounded(increment, 2)}.`,
    },
  );
}

export function velocityFigure({ flow, sampled, kkt }: Continuum): Figure {
  const xs = flow.arrows.map(([x]) => x);
  const series: Series[] = [{ name: "From the density", ink: "green", values: flow.arrows.map(([, speed]) => speed) }];
  if (kkt)
    series.push({
      name: "The paper’s",
      ink: "red",
      dashed: true,
      values: xs.map((_, k) => kkt.arrows[k]?.[1] ?? Number.NaN),
    });
  return lineFigure("How fast each equilibrium moves", { label: "x" }, { label: "dx/dπ", include: 0 }, xs, series, {
    more: [{ mark: "dots", ink: "text", size: 3, open: true, name: "From samples", rows: sampled.arrows }],
  });
}

export function gradientRows({ exact, flow, sampled, kkt, oracle, oracleKkt }: Continuum): Row[] {
  return [
    ["Gradient of the expected payoff", "Value", "Standard error"],
    ["Exact, for the typed density", exact, null],
    ["By its flow", flow.gradient, null],
    ["By the flow of samples drawn from it", sampled.gradient, sampled.error],
    ["By the KKT solution", kkt?.gradient ?? null, null],
    ["For followers who start at random: by flow", oracle.gradient, oracle.error],
    ["For followers who start at random: by KKT", oracleKkt, null],
  ];
}

/** These gradients come from differences, so they are 0 only to a few digits beside the largest of them. */
function rate({ exact, flow, kkt }: Continuum, gradient: number): string {
  return roundedAtScale(gradient, largest([exact, flow.gradient, kkt?.gradient ?? 0].map(Math.abs), 1e-5));
}

export function continuumSentence(value: Continuum): string {
  const paper = value.kkt
    ? `The paper’s gradient says ${rate(value, value.kkt.gradient)}.`
    : "The paper’s gradient does not apply, since part of this density lies off the equilibria.";
  return `As π rises, the leader’s average payoff changes by ${rate(value, value.exact)} a unit. ${paper}`;
}

export const flowSentence = (value: Continuum): string =>
  `Following the flow of the equilibria gives ${rate(value, value.flow.gradient)}.`;

export const spanOf = (variables: { min?: number; max?: number }[]): [number, number] => [
  at(variables, 0).min ?? 0,
  at(variables, 0).max ?? 4,
];
