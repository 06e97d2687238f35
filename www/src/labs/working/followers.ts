// The first two stages of a step: where the followers settle, and how they would move.

import { html } from "lit";
import type { Unknown } from "#wasm";
import type { OpenedStep } from "../../engine/step-job";
import { heatFigure, lineFigure } from "../../plot/figures";
import { seriesInk } from "../../plot/palette";
import { plot } from "../../plot/plot";
import { at, range } from "../../state/scenario";
import { largest, largestOf, listed, rounded, roundedAtScale, sentenceCase } from "../../ui/format";
import { type Content, dataTable, note, warning } from "../../ui/parts";
import type { Naming } from "../naming";

const MOST_LINES = 6;
const MOST_NAMED = 4;
/** A larger system is drawn as shades. */
const MOST_WRITTEN = 6;
/** Rounds nearer than this share of the whole way to the equilibrium cannot be told from it. */
const ARRIVED = 1e-3;

export function settling({ path, number }: OpenedStep, { variables }: Naming, isRandom: boolean): Content {
  const [start, end] = [at(path, 0), at(path, path.length - 1)];
  const away = (profile: number[]): number[] => profile.map((value, k) => Math.abs(value - at(end, k)));
  const shown = largestOf(away(start), MOST_LINES);
  const scale = largest([...start, ...end].map(Math.abs));
  const choices = listed(shown.map((k) => `${variables[k]} = ${roundedAtScale(at(end, k), 1e-3 * scale)}`));
  const reached = end.length > MOST_NAMED ? "" : `They settle at ${choices}.`;
  if (path.length === 1) return html`<p>Of their equilibria, the leader counts on this one. ${reached}</p>`;
  const visible = path.findLastIndex((profile) => largest(away(profile)) > ARRIVED * largest(away(start)));
  const rounds = [...path.slice(0, Math.max(1, visible + 1)), end];
  const series = shown.map((k, line) => ({
    name: at(variables, k),
    ink: seriesInk(line),
    values: rounds.map((profile) => at(profile, k)),
    dashed: line % 2 === 1,
    dotted: true,
  }));
  const y = { label: series.length === 1 ? series[0]?.name : "Choice", include: 0 };
  return [
    html`<p>The followers start ${isRandom ? "at random" : number === 1 ? "from their usual place" : "where they last were"}, and move towards their best replies. ${reached}</p>`,
    plot(
      lineFigure("From the start to an equilibrium", { label: "Round", whole: true }, y, range(rounds.length), series, {
        height: 200,
        note: shown.length < end.length ? `These are the ${shown.length} choices that move most.` : undefined,
      }),
      "step",
    ),
  ];
}

/** An unknown's column, and its condition's row. */
function headingsOf({ name, condition, entry, follower }: Unknown, naming: Naming): [column: string, row: string] {
  if (entry !== undefined) return [at(naming.variables, entry), `${naming.variables[entry]} is best`];
  if (follower === undefined) return [sentenceCase(name), sentenceCase(condition)];
  const owner = at(naming.followers, follower);
  return [`${owner}’s multiplier`, `${owner}’s ${naming.ownConstraint ?? "constraint binds"}`];
}

export function response({ system, sensitivity }: OpenedStep, naming: Naming, entry: number): Content {
  if (!system || !sensitivity) return html`<p>The followers’ conditions are undefined here, or too many to draw.</p>`;
  const [{ matrix, right, unknowns }, moved] = [system, naming.subject(entry)];
  if (unknowns.every((unknown) => unknown.entry === undefined))
    return html`<p>Every choice rests on a bound or is a whole number, so a small change of ${moved} moves no one.</p>`;
  const names = unknowns.map((unknown) => headingsOf(unknown, naming));
  const [columns, rows] = [names.map(([column]) => column), names.map(([, row]) => row)];
  const scale = 1e-6 * largest(matrix.flat().map(Math.abs));
  const written = (): Content =>
    dataTable("The KKT system", [
      ["Condition", ...columns, "Right side"],
      ...matrix.map((row, r) => [
        at(rows, r),
        ...[...row, at(at(right, r), entry)].map((value) => roundedAtScale(value, scale)),
      ]),
    ]);
  const shaded = (): Content =>
    plot(
      heatFigure("The KKT matrix", { label: "Condition", names: rows }, { label: "Unknown", names: columns }, (r, c) =>
        at(at(matrix, r), c),
      ),
      "step",
    );
  const changes = sensitivity.rows.map((row) => at(row, entry));
  const shown = largestOf(changes, MOST_LINES);
  return [
    html`<p>Each condition must still hold when ${moved} rises. That is a linear system for the changes.</p>`,
    unknowns.length > MOST_WRITTEN ? shaded() : html`<div class="system">${written()}</div>`,
    dataTable("How the followers move", [
      ["Its solution", "dx/dπ"],
      ...shown.map((k) => [
        at(naming.variables, k),
        roundedAtScale(at(changes, k), 1e-3 * largest(changes.map(Math.abs))),
      ]),
    ]),
    note(
      shown.length < changes.length
        ? `These are the ${shown.length} largest of ${rounded(changes.length, 7)} changes.`
        : "",
    ),
    warning(sensitivity.singular ? "The KKT matrix is singular here, so these are least-squares values." : ""),
  ];
}
