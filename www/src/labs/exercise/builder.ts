import { html, nothing, type TemplateResult } from "lit";
import { property, state } from "lit/decorators.js";
import type { Offered, Scenario, SetQuestion } from "#wasm";
import { tryTo } from "../../engine/problem";
import { isLarge } from "../../engine/size";
import { PageMarker } from "../../engine/solver";
import { Task } from "../../engine/task";
import type { Store } from "../../state/store";
import { rounded, sentence } from "../../ui/format";
import { menu } from "../../ui/menu";
import { type Content, dataTable, failure, note, textField } from "../../ui/parts";
import { element, MUTABLE, uniqueId, View } from "../../ui/view";
import { questionEditor, setQuestions } from "./question-editor";
import { keyCautions, varyFields } from "./varying";
import { keyText, numbersText } from "./words";

/** Each kind of question, ready to be reworded. A kind that the game has no names for is left out. */
function templates(offered: Offered[], questions: SetQuestion[]): [kind: string, SetQuestion][] {
  const [move, reply] = ["move", "reply"].map((role) => offered.find((each) => each.role === role)?.name);
  const value = offered.find(({ role }) => role === "result")?.name ?? "0";
  const all: [string, SetQuestion | "" | undefined][] = [
    [
      "The reply to a given move",
      move && {
        ask: `After the leader’s move, what is ${reply ?? value}?`,
        given: { [move]: 1 },
        answer: reply ?? value,
      },
    ],
    ["The best move", move && { ask: `What should the leader choose for ${move}?`, answer: move }],
    ["A value or a formula", { ask: `What is ${value} in the end?`, answer: value }],
    ["Pick one", { ask: "Which is true?", choices: ["The first", "The second"], answer: "1" }],
    [
      "Find the best strategy",
      questions.some(({ answer }) => answer === undefined)
        ? undefined
        : move && { ask: "Find the leader’s best strategy." },
    ],
  ];
  return all.filter((each): each is [string, SetQuestion] => Boolean(each[1]));
}

/** What the key depends on, so that rewording a question solves nothing again. */
const keyed = ({ version, game, solver, view }: Scenario): Scenario => ({
  version,
  game,
  solver: { ...solver, start: undefined },
  view: {
    vary: view?.vary,
    questions: view?.questions?.map(({ marks: _, ...question }) => ({
      ...question,
      ask: "",
      choices: question.choices?.map(() => ""),
      mistakes: question.mistakes?.map(({ answer }) => ({ answer, feedback: "" })),
    })),
  },
});

/** Where a teacher writes an exercise's questions, and sees the solver's key to each variant. */
@element("sp-problem-set")
export class ProblemSetBuilder extends View {
  @property(MUTABLE) store!: Store;
  /** Among the variants that are gone through. */
  @state() private place = 0;
  @state() private student = "";
  private readonly keys = new Task(this, "variantKeys");
  private readonly ownKey = new Task(this, "studentKey");
  private readonly listId = uniqueId();
  private named?: { game: object; offered: Offered[] };

  private get offered(): Offered[] {
    const { version, game } = this.store.scenario;
    if (this.named?.game !== game)
      this.named = { game, offered: tryTo(() => PageMarker.names({ version, game })).value ?? [] };
    return this.named.offered;
  }

  protected override render(): Content {
    const [{ store, listId }, { scenario }] = [this, this.store];
    if (isLarge(scenario))
      return note("This game is too large for questions. Students are asked for the best strategy.");
    const [{ offered }, { questions = [], vary } = {}] = [this, scenario.view];
    const exercise = keyed(scenario);
    const all = this.keys.ask(exercise);
    const own = vary && this.student.trim() ? this.ownKey.ask(exercise, this.student) : undefined;
    const keys = all.fresh ? all.items : [];
    const place = Math.max(0, Math.min(this.place, keys.length - 1));
    const shown = own ? (own.fresh ? own.value : undefined) : keys[place];
    const show = (index: number): unknown => Object.assign(this, { place: index, student: "" });
    const keyOf = (k: number): Content => {
      const entry = shown?.entries[k];
      const text = entry ? keyText(undefined, questions[k], entry) : all.failed ? "" : "Solving…";
      return [html`<p class="key-text">${entry?.problem ? nothing : text}</p>`, keyCautions(keys, k, show, entry)];
    };
    const add = (question: SetQuestion) => (): void =>
      store.editOrTell((draft) => setQuestions(draft, [...questions, question]));
    const kinds = templates(offered, questions).map(([name, question]) => ({ name, act: add(question) }));
    const pager = html`<div class="row pager">
      <span class="stepper"><button class="quiet" aria-label="Earlier variant" ?disabled=${place === 0} @click=${() => show(place - 1)}>‹</button>
        Variant ${own ? "by name" : `${place + 1} of ${keys[0]?.listed ?? "…"}`}
        <button class="quiet" aria-label="Later variant" ?disabled=${place + 1 >= keys.length} @click=${() => show(place + 1)}>›</button></span>
      <strong>${shown && numbersText(shown.numbers)}</strong>
      ${textField("Or for the name", this.student, (student) => Object.assign(this, { student }))}
    </div>`;
    return html`<div class="stack builder" role="group" aria-label="Questions" aria-busy=${Boolean(all.working)}>
      <h3>Questions</h3>
      ${varyFields(store, offered)}
      ${vary ? [pager, note(`${this.coverage(keys.length, keys[0])} Changing a range changes every student’s numbers.`)] : nothing}
      ${failure(all.problem && sentence(all.problem.reason))}
      ${questions.length === 0 ? [note("With none, students are asked for the leader’s best strategy."), keyOf(0)] : nothing}
      ${questions.map((_, k) => questionEditor({ store, offered, listId }, k, keyOf(k)))}
      <div class="row">${menu("Add a question", kinds, "Add a question")}</div>
      ${questions.length > 0 ? this.names() : nothing}
    </div>`;
  }

  private coverage(done: number, { total = 0, listed = 0 } = {}): string {
    if (done < listed || listed === 0) return `Checking the variants: ${done} so far.`;
    return listed < total
      ? `${listed} of the ${rounded(total)} variants were checked, with the ends of each range among them.`
      : `All ${listed} variants were checked.`;
  }

  private names(): TemplateResult {
    const { offered, listId } = this;
    return html`<details><summary>Names that a formula may use</summary>
        ${dataTable("Names", [["Name", "Meaning"], ...offered.map(({ name, meaning }) => [name, meaning])])}</details>
      <datalist id=${listId}>${offered.map(({ name, meaning }) => html`<option value=${name}>${meaning}</option>`)}</datalist>`;
  }
}
