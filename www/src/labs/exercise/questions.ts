// A problem set's questions, as the student answers them.

import { html, nothing, type TemplateResult } from "lit";
import { live } from "lit/directives/live.js";
import type { KeyEntry, SetQuestion } from "#wasm";
import type { MarkedHandIn } from "../../engine/homework-jobs";
import { catchProblem } from "../../engine/problem";
import { PageMarker } from "../../engine/solver";
import { range } from "../../state/scenario";
import type { Store } from "../../state/store";
import { counted, percent, sentence } from "../../ui/format";
import { type Content, failure, note } from "../../ui/parts";
import { fieldOf } from "../../ui/view";
import { type ExerciseWords, keyText, numbersText } from "./words";

interface Shown {
  words: ExerciseWords;
  /** Where the lab takes a strategy. */
  fields: Content;
  checked?: MarkedHandIn;
  /** Once they are revealed. */
  entries?: KeyEntry[];
}

/** For a strategy's table, which must settle on one reading. */
export function readAnswer(text: string): number {
  const [likeliest = 0, other] = PageMarker.readings(text);
  if (other !== undefined && !text.includes("%"))
    throw new Error(`"${text.trim()}" could be ${likeliest} or ${other}; write one of those`);
  return likeliest;
}

function setAnswer(store: Store, index: number, text: string): void {
  store.edit(({ view = {} }) => {
    const answers = range(view.questions?.length ?? 0).map((k) => (k === index ? text : (view.answers?.[k] ?? "")));
    view.answers = answers.some(Boolean) ? answers : undefined;
  }, `answer ${index}`);
}

/** The text is kept as it is typed, so that what is handed in is always what the box shows. */
function numberBox(store: Store, index: number, typed: string): Content {
  const problem = typed.trim() ? catchProblem(() => PageMarker.readings(typed)) : undefined;
  return html`<div class="typed-answer">
    <input type="text" maxlength="100" autocomplete="off" spellcheck="false" aria-label="Answer to question ${index + 1}" aria-invalid=${Boolean(problem)}
      .value=${live(typed)} @input=${(event: Event) => setAnswer(store, index, fieldOf(event).value)} />
    ${failure(problem && sentence(problem.message))}
  </div>`;
}

const choiceList = (store: Store, index: number, choices: string[], typed: string): TemplateResult =>
  html`<div class="choices" role="radiogroup" aria-label="Answer to question ${index + 1}">${choices.map(
    (
      choice,
      k,
    ) => html`<label class="check"><input type="radio" name="question ${index}" .checked=${live(typed === String(k + 1))}
      @change=${() => setAnswer(store, index, String(k + 1))} />${choice}</label>`,
  )}</div>`;

function feedback({ answer, mistakes }: SetQuestion, index: number, { parts = [], answers }: MarkedHandIn): Content {
  const [part = 0, [typed = "", mistake = null] = []] = [parts[index], answers[index]];
  const told = mistake === null ? "" : mistakes?.[mistake]?.feedback;
  const said =
    part === 1
      ? "Right."
      : part > 0
        ? `This earns ${percent(part)} of the marks.`
        : answer !== undefined && !typed.trim()
          ? "Not answered."
          : "Not right.";
  return html`<p class="feedback ${part === 1 ? "right" : "wrong"}"><strong>${said}</strong> ${told}</p>`;
}

/** Unless the question's own words state it. */
function givenNote({ ask, given = {} }: SetQuestion): Content {
  const stated: string[] = ask.replaceAll("−", "-").match(/-?\d+(\.\d+)?/g) ?? [];
  return Object.values(given).every((value) => stated.includes(String(value)))
    ? nothing
    : note(`Given: ${numbersText(given)}.`);
}

export function questionList(store: Store, { words, fields, checked, entries }: Shown): TemplateResult {
  const { questions = [], answers = [] } = store.scenario.view ?? {};
  const item = (question: SetQuestion, k: number): TemplateResult => {
    const [{ ask, answer, choices, marks = 1 }, typed, entry] = [question, answers[k] ?? "", entries?.[k]];
    return html`<li><div class="stack">
      <p class="ask">${ask} <small>${counted(marks, "mark")}</small></p>
      ${givenNote(question)}
      ${answer === undefined ? fields : choices ? choiceList(store, k, choices, typed) : numberBox(store, k, typed)}
      ${checked && feedback(question, k, checked)}
      ${entry && html`<p class="key-text">${keyText(words, question, entry)}</p>`}
    </div></li>`;
  };
  const takesNumbers = questions.some(({ answer, choices }) => answer !== undefined && !choices);
  return html`<ol class="questions">${questions.map(item)}</ol>
    ${note(takesNumbers ? "Write numbers as you like: 0.33, 0,33, 1/3 or 33%. You may round off decimals, but keep at least two figures." : "")}`;
}
