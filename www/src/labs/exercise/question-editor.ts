// The fields of one question, for the teacher.

import { html, nothing, type TemplateResult } from "lit";
import type { Offered, Scenario, SetQuestion } from "#wasm";
import { at } from "../../state/scenario";
import type { Store } from "../../state/store";
import { moveDrafts } from "../../state/work";
import { menu } from "../../ui/menu";
import { numberField } from "../../ui/number-field";
import { type Content, choice, textBox } from "../../ui/parts";
import { fieldOf } from "../../ui/view";
import { stagesOf } from "../formula/order";

interface Setting {
  store: Store;
  offered: Offered[];
  /** Of the list that suggests names. */
  listId: string;
}

type Situation = "solved" | "given" | "atOnce";

/** Of a leader's move, so many entries can be given here. */
const MOST_GIVEN = 12;

export function setQuestions(draft: Scenario, questions: SetQuestion[]): void {
  draft.view = { ...draft.view, questions: questions.length > 0 ? questions : undefined };
}

export function questionEditor({ store, offered, listId }: Setting, index: number, key: Content): TemplateResult {
  const [{ game, view }, title] = [store.scenario, `Question ${index + 1}`];
  const questions = view?.questions ?? [];
  const { ask, answer, given, simultaneous, choices, marks = 1, within = 0.01, mistakes = [] } = at(questions, index);
  const write = (draft: Scenario, change: Partial<SetQuestion>): void =>
    setQuestions(draft, questions.with(index, { ...at(questions, index), ...change }));
  const edit = (change: Partial<SetQuestion>, gesture?: string): unknown =>
    store.edit((draft) => write(draft, change), gesture && `${title} ${gesture}`);
  const reorder = (next: SetQuestion[]) => (): void =>
    store.editOrTell((draft, { drafts }) => {
      setQuestions(draft, next);
      moveDrafts(drafts, (key) => (key.startsWith("number:Question ") ? undefined : key));
    });
  const swapped = (other: number): SetQuestion[] =>
    questions[other] ? questions.with(index, at(questions, other)).with(other, at(questions, index)) : questions;
  const number = (label: string, value: number, change: (value: number) => Partial<SetQuestion>): Content =>
    numberField(store, {
      label,
      key: `${title}, ${label}`,
      value,
      write: (draft, typed) => write(draft, change(typed)),
    });
  const formula = (label: string, value: string, change: (text: string) => unknown): Content =>
    html`<label class="text-field formula-field"><span>${label}</span><input type="text" maxlength="5000" list=${listId} autocomplete="off" spellcheck="false"
      .value=${value} @input=${(event: Event) => change(fieldOf(event).value)} /></label>`;

  const moves = offered.filter(({ role }) => role === "move").slice(0, MOST_GIVEN);
  const situations: [Situation, string][] = [["solved", "At the solution"]];
  if (moves[0]) situations.push(["given", "After a given move"]);
  if (game.kind === "formula" ? stagesOf(game).length > 1 : game.kind === "commitment" && moves[0])
    situations.push(["atOnce", "With everyone moving at once"]);
  const setSituation = (picked: Situation): unknown =>
    edit({
      given: picked === "given" ? { [at(moves, 0).name]: 1 } : undefined,
      simultaneous: picked === "atOnce" || undefined,
    });
  const givenFields = Object.keys({ ...given, ...Object.fromEntries(moves.map(({ name }) => [name, 0])) }).map(
    (name) => {
      const { [name]: value, ...others } = given ?? {};
      return value === undefined
        ? html`<button class="quiet" @click=${() => edit({ given: { ...others, [name]: 0 } })}>Give ${name}</button>`
        : [
            number(name, value, (typed) => ({ given: { ...given, [name]: typed } })),
            html`<button class="quiet" aria-label="Leave ${name} open" @click=${() => edit({ given: others })}>×</button>`,
          ];
    },
  );
  const setChoices = (text: string): void => {
    const lines = text
      .split("\n")
      .map((line) => line.trim())
      .filter(Boolean);
    if (lines.length > 0) store.editOrTell((draft) => write(draft, { choices: lines }));
  };
  const mistakeFields = mistakes.map((mistake, k) => {
    const change = (part: object, gesture: string): unknown =>
      edit({ mistakes: mistakes.with(k, { ...mistake, ...part }) }, `${gesture} ${k}`);
    return html`<div class="mistake">
      ${formula("If they answer", mistake.answer, (text) => change({ answer: text }, "mistake"))}
      ${textBox("Tell them", mistake.feedback, (text) => change({ feedback: text }, "feedback"))}
      <button class="quiet" aria-label="Remove known mistake ${k + 1}" @click=${() => edit({ mistakes: mistakes.toSpliced(k, 1) })}>×</button></div>`;
  });
  const tools = [
    { name: "Move up", disabled: index === 0, act: reorder(swapped(index - 1)) },
    { name: "Move down", disabled: index + 1 === questions.length, act: reorder(swapped(index + 1)) },
    { name: "Remove", act: reorder(questions.toSpliced(index, 1)) },
  ];
  const workedOut = (text: string): Content => [
    choices &&
      html`<label class="text-field"><span>Choices, one to a line</span><textarea rows=${choices.length + 1} .value=${choices.join("\n")} @change=${(event: Event) => setChoices(fieldOf(event).value)}></textarea></label>`,
    html`<div class="row fields">${formula(choices ? "The right one’s number, or a formula for it" : "Answer", text, (typed) => edit({ answer: typed }, "answer"))}
      ${situations.length > 1 ? choice("Worked out", given ? "given" : simultaneous ? "atOnce" : "solved", situations, setSituation) : nothing}</div>`,
    given && html`<div class="row fields given"><span>The leader has chosen</span>${givenFields}</div>`,
  ];
  return html`<div class="question stack" role="group" aria-label=${title}>
    <div class="question-head">${textBox(title, ask, (text) => edit({ ask: text }, "ask"))}${menu(`Menu: ${title}`, tools)}</div>
    ${answer === undefined ? nothing : workedOut(answer)}
    ${mistakeFields}
    <div class="row fields">
      ${number("Marks", marks, (typed) => ({ marks: typed }))}
      ${answer === undefined || choices ? nothing : number("Tolerance, %", Number((100 * within).toPrecision(12)), (typed) => ({ within: typed / 100 }))}
      ${answer === undefined ? nothing : html`<button class="quiet" @click=${() => store.editOrTell((draft) => write(draft, { mistakes: [...mistakes, { answer: "0", feedback: "" }] }))}>Add a known mistake</button>`}
    </div>
    ${key}
  </div>`;
}
