import { html, type TemplateResult } from "lit";
import type { Scenario } from "#wasm";
import { LABS } from "../labs/labs";
import { hidden, labOf } from "../state/scenario";
import { math, prose } from "../ui/math";
import type { Content } from "../ui/parts";

function paragraph(text: string): TemplateResult {
  return text.startsWith("$$")
    ? html`<div class="scroll equation" role="group" aria-label="Equation" tabindex="0">${math(text.slice(2), true)}</div>`
    : html`<p>${prose(text)}</p>`;
}

export function lessons(scenario: Scenario): Content {
  const { lesson } = LABS[labOf(scenario)];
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
