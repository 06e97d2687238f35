// The firms as a network.

import type { InsuranceGame } from "#wasm";
import type { RunPoint } from "../../engine/run-job";
import type { Figure } from "../../plot/figure";
import { type Label, labels } from "../../plot/figures";
import { at } from "../../state/scenario";
import { largest, percent, roundedAtScale } from "../../ui/format";
import { firmNames } from "./grids";

const MOST = { links: 120, labelled: 12 };

/** `topProtection` is the protection drawn largest, so that two networks can share a scale. */
export function networkFigure(title: string, game: InsuranceGame, point: RunPoint, topProtection: number): Figure {
  const names = firmNames(game);
  const [protection, risk] = [point.profile.flat(), point.details.risk ?? []];
  const place = (firm: number, radius = 1): [number, number] => {
    const angle = 2 * Math.PI * ((firm + 0.5) / names.length);
    return [radius * Math.sin(angle), radius * Math.cos(angle)];
  };
  const links = names
    .flatMap((_, a) =>
      names
        .slice(0, a)
        .map((_, b) => ({ a, b, weight: Math.abs(at(at(game.weights, a), b)) + Math.abs(at(at(game.weights, b), a)) })),
    )
    .filter(({ weight }) => weight > 0)
    .sort((one, other) => other.weight - one.weight)
    .slice(0, MOST.links);
  const topWeight = largest(links.map(({ weight }) => weight));
  const size = Math.min(19, 110 / names.length + 2);
  const core = (firm: number): number => 1.5 + size * Math.sqrt(at(risk, firm));
  const bought = (firm: number): string => roundedAtScale(at(protection, firm), topProtection, 2);
  const labelled = names.length <= MOST.labelled ? [...names.keys()] : [];
  const few = names.length <= 6;
  const label = (firm: number, line: number): number[] =>
    few ? [place(firm)[0], place(firm)[1] + (place(firm)[1] > -0.01 ? 0.62 : -0.45) - 0.17 * line] : place(firm, 1.42);
  const firms = labelled.map((firm): Label => [[...label(firm, 0), few ? 1.3 : 0.66], at(names, firm)]);
  const amounts = labelled.map((firm): Label => [label(firm, 1), `${bought(firm)} · ${percent(at(risk, firm))}`]);
  return {
    title,
    x: { range: few ? [-1.4, 1.4] : [-1.75, 1.75] },
    y: { range: names.length === 4 ? [-1.45, 1.45] : [-1.72, 1.72] },
    height: 250,
    layers: [
      {
        mark: "segments",
        ink: "grey",
        opacity: 0.45,
        name: "Spillover",
        rows: links.map(({ a, b, weight }) => [...place(a), ...place(b), 0.3 + ((few ? 4 : 1.7) * weight) / topWeight]),
      },
      {
        mark: "dots",
        ink: "blue",
        name: "Protection (ring)",
        rows: names.map((_, firm) => [
          ...place(firm),
          core(firm) + (0.6 * size * at(protection, firm)) / (topProtection || 1),
        ]),
      },
      { mark: "dots", ink: "orange", name: "Risk (core)", rows: names.map((_, firm) => [...place(firm), core(firm)]) },
      labels(firms),
      labels(few ? amounts : [], 10, 0.75),
    ],
    table: () => [
      ["Firm", "Protection", "Risk"],
      ...names.map((name, firm) => [name, at(protection, firm), at(risk, firm)]),
    ],
    tooltip: (x, y) => {
      const firm = Math.floor((((Math.atan2(x, y) / (2 * Math.PI) + 1) % 1) * names.length) % names.length);
      return Math.hypot(x, y) > 0.5
        ? `${names[firm]}: protection ${bought(firm)}, risk ${percent(at(risk, firm))}`
        : undefined;
    },
  };
}
