import { html, nothing, type TemplateResult } from "lit";
import { examples, labFor } from "../labs/labs";
import { withChoicesOf } from "../state/examples";
import { asksQuestions, hidden, sameJson } from "../state/scenario";
import { math, prose } from "../ui/math";
import type { Content } from "../ui/parts";
import type { Workspace } from "./workspace";

function paragraph(text: string): TemplateResult {
  return text.startsWith("$$")
    ? html`<div class="scroll equation" role="group" aria-label="Equation" tabindex="0">${math(text.slice(2), true)}</div>`
    : html`<p>${prose(text)}</p>`;
}

export function lessons(workspace: Workspace): Content {
  const { lab, store } = workspace;
  const { scenario } = store;
  const { lesson } = labFor(scenario);
  const example = examples(lab).find(({ title }) => title === lesson.example);
  const open = (): void => example && workspace.open(withChoicesOf(scenario, example.make()));
  const onShow = scenario.title === lesson.example && sameJson(scenario.game, example?.make().game);
  // The questions start from the examples, so they go when those do.
  return html`<div class="folds lessons">
    <details><summary>How it works</summary><div class="stack">${lesson.how.map(paragraph)}</div></details>
    <details ?hidden=${hidden(scenario, "examples") || asksQuestions(scenario)}>
      <summary>Try this</summary>
      <div class="stack">
        <p class="row">
          <span class="note">Each question starts from the example “${lesson.example}”${onShow ? "" : ", which is not the game on show"}.</span>
          ${onShow ? nothing : html`<button @click=${open}>Open that example</button>`}
        </p>
        <ol>${lesson.questions.map(({ ask, answer }) => html`<li>${paragraph(ask)}<details><summary>Answer</summary>${paragraph(answer)}</details></li>`)}</ol>
      </div>
    </details>
  </div>`;
}
