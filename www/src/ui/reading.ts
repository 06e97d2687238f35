// How a file or a paste was understood, or the question that comes first.

import { html, nothing } from "lit";
import type { Answers, ReadingQuestion, TableLayout } from "#wasm";
import type { MenuItem } from "./menu";
import type { Content } from "./parts";

export interface Report {
  text: string;
  actions: MenuItem[];
  isQuestion?: boolean;
}

export const LAYOUTS: Record<Exclude<TableLayout, "scenario">, string> = {
  pairs: "pairs",
  twoMatrices: "two matrices",
  oneMatrix: "one matrix, so zero-sum",
  profiles: "one row per profile",
  gambit: "a Gambit file",
};

/** `readAgain` gets the answers so far, with the new one. */
export const questionReport = (
  what: string,
  { topic, doubt, options }: ReadingQuestion,
  answers: Answers,
  readAgain: (answers: Answers) => unknown,
): Report => ({
  text: `${what}: ${doubt.replace(/^the \w+ is ambiguous: /, "").replace(" is ambiguous: ", " is in doubt, since ")}. Which do you mean?`,
  isQuestion: true,
  actions: options.map((name, k) => ({ name, act: () => readAgain({ ...answers, [topic]: k }) })),
});

export function reportBar(report: Report | undefined, dismiss: () => void): Content {
  if (!report) return nothing;
  const { text, actions, isQuestion } = report;
  return html`<div class="report ${isQuestion ? "warning" : ""}" role=${isQuestion ? "alert" : "status"}>
    <p>${text}</p>
    <p class="row">
      ${actions.map(({ name, act }) => html`<button @click=${act}>${name}</button>`)}
      <button class="quiet" @click=${dismiss}>${isQuestion ? "Cancel" : "Dismiss"}</button>
    </p>
  </div>`;
}
