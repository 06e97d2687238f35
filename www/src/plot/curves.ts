// A figure's curves: the groups of layers that an author can leave out, or have appear one at a time.

import type { Figure, FigureLayer } from "./figure";

/** Layers that are shown or left out together, whatever the legend calls them just now. */
export const asCurve = (curve: string, layers: FigureLayer[]): FigureLayer[] =>
  layers.map((layer) => ({ ...layer, curve }));

const curveOf = ({ curve, name }: FigureLayer): string | undefined => (curve ?? name) || undefined;

export const curvesOf = ({ layers }: Figure): string[] => [...new Set(layers.flatMap((layer) => curveOf(layer) ?? []))];

/** Whether a curve has anything to draw just now. */
export const isDrawn = ({ layers }: Figure, curve: string): boolean =>
  layers.some((layer) => curveOf(layer) === curve && Boolean(layer.cells ?? layer.rows?.length));

/** With only the `shown` curves. Those that are `coming` are drawn unseen, so that the axes stay still as they appear. */
export function withCurves(figure: Figure, shown: string[], coming: string[]): Figure {
  const left = curvesOf(figure).filter((curve) => !shown.includes(curve));
  if (left.length === 0) return figure;
  const isOneOf = (curves: string[], layer: FigureLayer): boolean => curves.some((curve) => curve === curveOf(layer));
  const unseen = figure.layers
    .filter((layer) => isOneOf(coming, layer) && !layer.cells)
    .map((layer) => ({ ...layer, name: undefined, opacity: 0, open: false }));
  const tells = (line: string): boolean => !left.some((curve) => line.startsWith(curve));
  return {
    ...figure,
    layers: [...unseen, ...figure.layers.filter((layer) => !isOneOf(left, layer))],
    // It may speak of a curve that is not there.
    note: undefined,
    pick: figure.pick && { ...figure.pick, hint: coming.length > 0 ? "" : figure.pick.hint },
    tooltip: (x, y) => figure.tooltip(x, y)?.split("\n").filter(tells).join("\n"),
  };
}
