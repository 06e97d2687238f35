import type { Estimate } from "#wasm";
import type { Figure, FigureLayer } from "../../plot/figure";
import { at } from "../../state/scenario";
import { counted, rounded } from "../../ui/format";

/** The leader's payoff from each random start, before and after, as two strips of dots. */
export function spreadFigure(objective: string, before: Estimate, after: Estimate): Figure {
  const strips = [before, after];
  const names = ["Before", "Now"];
  // The golden ratio scatters the dots evenly across a strip, the same way each time.
  const dots = ({ samples }: Estimate, strip: number): FigureLayer => ({
    mark: "dots",
    ink: strip === 0 ? "grey" : "blue",
    opacity: 0.55,
    size: 3.5,
    rows: samples.map((value, k) => [value, strip + 0.56 * (((k * 0.618034) % 1) - 0.5)]),
  });
  const means = strips.map(({ objective: mean }, strip) => [mean, strip - 0.42, mean, strip + 0.42]);
  const summary = ({ objective: mean, distinct }: Estimate): string =>
    `${counted(distinct, "equilibrium", "equilibria")}, mean ${rounded(mean)}`;
  const unsettled = before.unsettled + after.unsettled;
  return {
    title: `The same rules, ${before.samples.length} random starts`,
    x: { label: objective },
    y: { label: " ", categories: names, range: [1.5, -0.5] },
    height: 150,
    layers: [...strips.map(dots), { mark: "segments", ink: "text", size: 2, rows: means, name: "Mean" }],
    note: `Each dot is where the teams end up from one start. Before: ${summary(before)}. Now: ${summary(after)}.${unsettled > 0 ? ` ${unsettled} did not settle.` : ""}`,
    table: () => [["Start", ...names], ...before.samples.map((value, k) => [k + 1, value, after.samples[k] ?? null])],
    tooltip: (_, y) => `${names[y < 0.5 ? 0 : 1]}: ${summary(at(strips, y < 0.5 ? 0 : 1))}`,
  };
}
