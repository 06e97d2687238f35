// What each way of moving earns the leader, as a sentence and as a table.

import { html, nothing, type TemplateResult } from "lit";
import type { CommitmentAnalysis, CommitmentGame, Committed } from "#wasm";
import { PageScenario } from "../../engine/solver";
import { at } from "../../state/scenario";
import type { Row } from "../../ui/download";
import { counted, listed, midSentence, rounded } from "../../ui/format";
import { mixText } from "../mixes/mix";
import { actionNames } from "../normal-form";
import { playerNames } from "./matrix";

/** A longer fraction is given in decimals in a sentence. The table has it in full. */
const LONGEST_SPOKEN = 8;
const MOST_EQUILIBRIA = 6;

const signed = (fraction: string): string => fraction.replace("-", "−");

const spoken = (value: number, fraction?: string): string =>
  fraction && fraction.length <= LONGEST_SPOKEN ? signed(fraction) : rounded(value);

const worth = ({ value, fractions }: Committed): string => spoken(value, fractions?.value);

function playOf(game: CommitmentGame, { mix, fractions }: Committed): string {
  const short = fractions?.mix.every(({ length }) => length <= LONGEST_SPOKEN);
  return mixText(mix, at(actionNames(game), 0), short ? fractions?.mix : undefined);
}

export const asNumbers = (fractions: string[]): number[] =>
  fractions.map((fraction) => PageScenario.parseNumber(fraction));

export function verdict(
  game: CommitmentGame,
  { commitment: { pure, strong }, equilibriumRange, equilibria }: CommitmentAnalysis,
): string {
  const leader = midSentence(playerNames(game)[0]);
  const ends = [...new Set(equilibriumRange.map(([value, fraction]) => spoken(value, fraction)))];
  const atOnce = ends.length > 0 && equilibria.complete ? `Moving at once, ${leader} gets ${ends.join(" to ")}. ` : "";
  const row = `Committing to ${playOf(game, pure)} earns ${atOnce ? "" : `${leader} `}${worth(pure)}`;
  return strong.value > pure.value
    ? `${atOnce}${row}, and to the best mix ${worth(strong)}.`
    : `${atOnce}${row}, and no mix earns more.`;
}

export function status(game: CommitmentGame, { commitment: { strong, weak } }: CommitmentAnalysis): string {
  const follower = midSentence(playerNames(game)[1]);
  const best = strong.mix.includes(1) ? "" : `The best mix is ${playOf(game, strong)}. `;
  const ties =
    weak.value < strong.value ? `If ${follower} breaks ties the other way, the most is ${worth(weak)}. ` : "";
  return `${best}${ties}${strong.fractions ? "" : "This game is past the limit for exact fractions, so values are in floating point."}`.trim();
}

/** `replies` are the follower's best, from the worst for the leader to the best. */
export function replySentence(game: CommitmentGame, mix: number[], replies: [column: number, value: number][]): string {
  const [[leader, follower], [rows = [], columns = []]] = [playerNames(game).map(midSentence), actionNames(game)];
  const names = replies.map(([column]) => at(columns, column));
  const choice =
    names.length === 1
      ? `replies ${names[0]}`
      : `is torn between ${names.length > 3 ? `${names.length} replies` : listed(names)}`;
  const values = new Set(
    [at(replies, 0), at(replies, replies.length - 1)].map(([, value]) => rounded(Number(value.toFixed(12)))),
  );
  return `Against ${mixText(mix, rows)}, ${follower} ${choice}, and ${leader} gets ${[...values].join(" to ")}.`;
}

export function comparisonTable(game: CommitmentGame, analysis: CommitmentAnalysis): TemplateResult {
  const { commitment, equilibria, equilibriumValues } = analysis;
  const [rows = [], columns = []] = actionNames(game);
  const amount = (value: number, fraction?: string): TemplateResult =>
    html`<strong>${fraction ? signed(fraction) : rounded(value, 6)}</strong>${fraction?.includes("/") ? html` <span class="note">${Number(value.toPrecision(3)) === value ? "=" : "≈"} ${rounded(value)}</span>` : nothing}`;
  const cell = (found: Committed): TemplateResult =>
    html`<td>${found.attained ? "" : "almost "}${amount(found.value, found.fractions?.value)}<small>${found.attained ? "" : "just beside "}${playOf(game, found)} → ${columns[found.reply]}</small></td>`;
  const atOnce = equilibria.profiles.slice(0, MOST_EQUILIBRIA).map((profile, k) => {
    const plays = [rows, columns].map((names, player) =>
      mixText(asNumbers(at(profile, player)), names, at(profile, player)),
    );
    return html`<tr><th scope="row">At once${equilibria.count > 1 ? `, equilibrium ${k + 1}` : ""}</th><td colspan="2" class="both">${amount(...at(equilibriumValues, k))}<small>${plays.join(" against ")}</small></td></tr>`;
  });
  const unlisted = [
    equilibria.count > atOnce.length &&
      `${counted(equilibria.count - atOnce.length, "more equilibrium is", "more equilibria are")} in the saved result.`,
    !equilibria.complete && "Past the limit for exact fractions, mixed equilibria are not listed.",
  ].filter(Boolean);
  return html`<div class="scroll" role="group" aria-label="Ways of moving" tabindex="0"><table class="data ways">
    <thead><tr><th scope="col">Moving</th><th scope="col">Ties go its way</th><th scope="col">Ties go against it</th></tr></thead>
    <tbody>
      ${atOnce}
      ${unlisted.length > 0 ? html`<tr><th scope="row">At once</th><td colspan="2" class="both"><small>${unlisted.join(" ")}</small></td></tr>` : nothing}
      <tr><th scope="row">First, with a row</th>${cell(commitment.pure)}${cell(commitment.pureWeak)}</tr>
      <tr><th scope="row">First, with a mix</th>${cell(commitment.strong)}${cell(commitment.weak)}</tr>
    </tbody>
  </table></div>`;
}

export function comparisonRows(
  game: CommitmentGame,
  { commitment, equilibria, equilibriumValues }: CommitmentAnalysis,
): Row[] {
  const [rows = [], columns = []] = actionNames(game);
  const ways = {
    pure: "A row, ties for",
    pureWeak: "A row, ties against",
    strong: "A mix, ties for",
    weak: "A mix, ties against",
  };
  return [
    ["Moving", "Value", "Exactly", "Attained", "Reply", ...rows],
    ...equilibria.profiles.map(([own = [], other = []], k) => [
      "At once",
      ...at(equilibriumValues, k),
      "yes",
      mixText(asNumbers(other), columns, other),
      ...asNumbers(own),
    ]),
    ...Object.entries(ways).map(([key, name]) => {
      const { value, fractions, attained, reply, mix } = commitment[key as keyof typeof ways];
      return [name, value, fractions?.value ?? null, attained ? "yes" : "no", at(columns, reply), ...mix];
    }),
  ];
}
