import { html, type TemplateResult } from "lit";
import type { Scenario } from "#wasm";
import { hidden, type LabName, labOf } from "../state/scenario";
import { math, prose } from "../ui/math";
import type { Content } from "../ui/parts";
import benchmark from "./benchmark.json";
import flow from "./flow.json";
import formula from "./formula.json";
import insurance from "./insurance.json";
import security from "./security.json";
import selection from "./selection.json";
import subsidy from "./subsidy.json";

/** Text may hold `$…$`; a paragraph of `how` that starts with `$$` is one displayed equation. */
interface Lesson {
  /** The example that the questions start from. */
  example: string;
  how: string[];
  questions: { ask: string; answer: string }[];
}

const LESSONS: Record<LabName, Lesson> = { selection, subsidy, security, insurance, flow, formula, benchmark };

function paragraph(text: string): TemplateResult {
  return text.startsWith("$$")
    ? html`<div class="scroll equation" role="group" aria-label="Equation" tabindex="0">${math(text.slice(2), true)}</div>`
    : html`<p>${prose(text)}</p>`;
}

export function lessons(scenario: Scenario): Content {
  const lesson = LESSONS[labOf(scenario)];
  // The questions start from the examples, so they go when those do.
  return html`<div class="lessons">
    <details class="card"><summary>How it works</summary><div class="stack">${lesson.how.map(paragraph)}</div></details>
    <details class="card" ?hidden=${hidden(scenario, "examples")}>
      <summary>Try this</summary>
      <div class="stack">
        <p class="note">Start each question from the example “${lesson.example}”.</p>
        <ol>${lesson.questions.map(({ ask, answer }) => html`<li>${paragraph(ask)}<details><summary>Answer</summary>${paragraph(answer)}</details></li>`)}</ol>
      </div>
    </details>
  </div>`;
}
