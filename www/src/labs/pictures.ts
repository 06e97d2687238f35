// A lab's pictures. Each has a name, by which it can also stand alone as a figure.

import { html, nothing } from "lit";
import { classMap } from "lit/directives/class-map.js";
import type { Figure } from "../plot/figure";
import { plot } from "../plot/plot";
import type { Content } from "../ui/parts";

export interface Plotted<Shown extends Figure = Figure> {
  /** Absent until it has been worked out. */
  figure?: Shown;
  /** Whether it is of an earlier game, and so fades. */
  lagging?: boolean;
  /** Whether more of it is on its way. */
  working?: boolean;
  /** What the reader must know before trusting it. */
  cautions?: Content;
}

interface Named {
  /** A scenario's `view.figure`, so it must never change. */
  name: string;
  /** For a list to pick from. */
  about: string;
}

export interface PlotPicture extends Named {
  plot(): Plotted;
  /** Whether it takes a whole row among other plots. */
  wide?: boolean;
}

export interface TablePicture extends Named {
  table(): Content;
}

/** Those that do not apply to the game on show are left empty. */
export type Optional<Picture> = (Picture | false | undefined)[];

export const offered = <Picture>(pictures: Optional<Picture>): Picture[] =>
  pictures.filter((picture): picture is Picture => Boolean(picture));

export function plotOf({ name, plot: draw, wide = false }: PlotPicture): Content {
  const { figure, lagging = false, working } = draw();
  return figure || lagging || working
    ? html`<div class=${classMap({ wide, lagging })} aria-busy=${Boolean(lagging || working)}>${plot(figure, name)}</div>`
    : nothing;
}

export const plotsOf = (pictures: Optional<PlotPicture>): Content =>
  html`<div class="plots">${offered(pictures).map(plotOf)}</div>`;

export const gamePicture = (table: () => Content): TablePicture => ({
  name: "game",
  about: "The game itself",
  table,
});

export const outcomePicture = (table: () => Content): TablePicture => ({
  name: "outcome",
  about: "The outcome, as a table",
  table,
});

export const strategyPicture = (table: () => Content): TablePicture => ({
  name: "strategy",
  about: "The leader’s strategy, as a table",
  table,
});
