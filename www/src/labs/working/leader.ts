// The last two stages of a step: the leader's slope, and its move.

import { html, nothing, type TemplateResult } from "lit";
import { styleMap } from "lit/directives/style-map.js";
import type { TermKind } from "#wasm";
import type { OpenedStep } from "../../engine/step-job";
import { lineFigure } from "../../plot/figures";
import { seriesInk } from "../../plot/palette";
import { plot } from "../../plot/plot";
import { at } from "../../state/scenario";
import { largest, largestOf, rounded, roundedAtScale, sentenceCase } from "../../ui/format";
import { math } from "../../ui/math";
import { type Content, dataTable, note } from "../../ui/parts";
import type { Naming } from "../naming";

const TERMS: Record<TermKind, [name: string, latex: string]> = {
  direct: ["Direct effect", String.raw`\dfrac{\partial f}{\partial\pi}`],
  indirect: ["Through the followers", String.raw`\dfrac{\partial f}{\partial x}\dfrac{dx}{d\pi}`],
  prices: ["The constraints’ prices", String.raw`p\,\dfrac{dg}{d\pi}`],
  pathwise: ["Within the equilibria", String.raw`\sum_k s_k\dfrac{dL_k}{d\pi}`],
  selection: ["From their chances", String.raw`\sum_k\dfrac{ds_k}{d\pi}L_k`],
};
const MOST_MULTIPLIERS = 4;

const signed = (value: number, scale: number): string => roundedAtScale(value, scale).replace(/^(?!0$)(?=\d)/, "+");

export function slope({ terms, slope }: OpenedStep, naming: Naming, entry: number): Content {
  const [total, moved] = [at(slope, entry), naming.subject(entry)];
  if (terms.length === 0)
    return html`<p>The slope is undefined or infinite here, so the step takes ${rounded(total)} in its place.</p>`;
  // Each arrow begins where the one before it ends.
  let reached = 0;
  const arrows = terms.map(({ kind, slope }) => {
    const from = reached;
    reached += at(slope, entry);
    return { kind: kind as string, name: TERMS[kind][0], from, to: reached };
  });
  arrows.push({ kind: "slope", name: "The slope", from: 0, to: total });
  const [low, high] = [Math.min(0, ...arrows.map(({ to }) => to)), largest(arrows.map(({ to }) => to))];
  const [share, scale] = [(length: number): string => `${(100 * length) / (high - low || 1)}%`, 1e-3 * (high - low)];
  const row = ({ kind, name, from, to }: (typeof arrows)[number]): TemplateResult => {
    const [text, place] = [
      signed(to - from, scale),
      { left: share(Math.min(from, to) - low), width: share(Math.abs(to - from)) },
    ];
    return html`<tr data-term=${kind}><th scope="row">${name}</th><td>${text}</td>
      <td aria-hidden="true"><span style=${styleMap({ "--zero": share(-low) })}>${text === "0" ? nothing : html`<i class=${to < from ? "back" : ""} style=${styleMap(place)}></i>`}</span></td></tr>`;
  };
  const sign = (kind: TermKind, k: number): string =>
    k === 0 ? "" : kind === "prices" && !naming.minimizes ? "−" : "+";
  const isFlat = slope.every((each) => each === 0);
  return [
    html`<p>What one more unit of ${moved} does to ${naming.objective}${terms.some(({ kind }) => kind === "prices") ? ", net of what the constraints are charged" : ""}.</p>
      <p class="terms">${terms.map(({ kind }, k) => html`${sign(kind, k)}<span data-term=${kind}>${math(TERMS[kind][1])}</span>`)}=<span data-term="slope">slope</span></p>
      <table class="data arrows" aria-label="The slope’s terms"><tbody>${arrows.map(row)}</tbody></table>`,
    note(isFlat ? "The slope is 0 in every direction, so the gradient shows no way up from here." : ""),
  ];
}

export function move(step: OpenedStep, naming: Naming, entry: number, isAdam: boolean): Content {
  const [from = 0, to = 0, plain = 0, proposed = 0] = [step.strategy, step.next, step.plain, step.proposed].map(
    (each) => at(each, entry),
  );
  const scale = 1e-3 * Math.abs(proposed);
  const isHeld = Math.abs(to - from - proposed) > scale + 1e-12 * Math.abs(from);
  const digits = [4, 5, 6].find((count) => rounded(from, count) !== rounded(to, count));
  const change = digits
    ? `takes ${naming.subject(entry)} from ${rounded(from, digits)} to ${rounded(to, digits)}`
    : `leaves ${naming.subject(entry)} at ${from === to ? "" : "about "}${rounded(from, 4)}`;
  const rows = [
    [`Rate${plain ? ` of ${rounded(Math.abs(plain / at(step.slope, entry)))}` : ""} × slope`, signed(plain, scale)],
    ...(isAdam ? [["Adam’s move", signed(proposed, scale)]] : []),
    ...(isHeld ? [["What is allowed", signed(to - from, scale)]] : []),
  ];
  return [
    html`<p>This step ${change}.</p>`,
    dataTable("The move", [["The move", "Size"], ...rows]),
    note(
      [
        "The rate is the learning rate, in this game’s units.",
        naming.minimizes && "The leader minimises, so it moves against the slope.",
        isAdam && "Adam averages recent slopes and divides by their size, so its move need not be rate × slope.",
        step.refused &&
          `The game is undefined where that led (${step.refused}), so the step is not taken and the rate is halved.`,
      ]
        .filter(Boolean)
        .join(" "),
    ),
    multipliers(step, naming),
  ];
}

function multipliers(
  { number, history, prices, multipliers, nextMultipliers, updatedAt }: OpenedStep,
  naming: Naming,
): Content {
  if (prices.length === 0) return nothing;
  const shown = largestOf(
    prices.map((price, c) => price + at(nextMultipliers, c)),
    MOST_MULTIPLIERS,
  );
  const [nameOf, isUpdate] = [(c: number): string => sentenceCase(naming.constraint(c)), updatedAt === number];
  const series = shown.map((c, line) => ({
    name: nameOf(c),
    ink: seriesInk(line),
    values: history.map(([, all]) => at(all, c)),
  }));
  const multiplier = (c: number): string =>
    rounded(multipliers[c]) + (isUpdate ? ` → ${rounded(nextMultipliers[c])}` : "");
  return [
    dataTable("The multipliers", [
      ["Constraint", "Price p", "Multiplier"],
      ...shown.map((c) => [nameOf(c), rounded(prices[c]), multiplier(c)]),
    ]),
    note(
      `A price rises above its multiplier while the constraint is broken. ${isUpdate ? "This step" : `Step ${rounded(updatedAt, 7)}`} moves the multiplier to the price.`,
    ),
    series.some(({ values }) => values.some(Boolean))
      ? plot(
          lineFigure(
            "The multiplier so far",
            { label: "Step", whole: true },
            { label: "Multiplier", include: 0 },
            history.map(([step]) => step),
            series,
            { height: 150 },
          ),
          "step",
        )
      : nothing,
  ];
}
