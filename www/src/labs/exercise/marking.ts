import { html, nothing, type ReactiveControllerHost, type TemplateResult } from "lit";
import { live } from "lit/directives/live.js";
import type { Class, Scenario, Submission } from "#wasm";
import { Engine } from "../../engine/engine";
import { toReport } from "../../engine/problem";
import { bytesOf } from "../../engine/size";
import { Task } from "../../engine/task";
import { siteIsThisPage } from "../../state/address";
import { fingerprint, markingLists } from "../../state/storage";
import { downloadCsv } from "../../ui/download";
import { counted, percent, sentence } from "../../ui/format";
import { type Content, failure, note, warning } from "../../ui/parts";
import { emit, fieldOf } from "../../ui/view";
import { byQuestion, csvRows, type MarkRow, marksTable, withFlags } from "./class-tables";
import { gradebookMenu } from "./gradebooks";
import { type ExerciseWords, scoreRule, totalMarks } from "./words";

/** All that the teacher has brought. */
interface List {
  pasted: string;
  files: (Class & { name: string })[];
}

async function read(file: File): Promise<List["files"][number]> {
  const { name } = file;
  try {
    return { name, ...(await Engine.once("readClass", await bytesOf(file), name)) };
  } catch (thrown) {
    const problem = `Nothing in this file was marked: ${toReport(thrown).message}.`;
    return { name, submissions: [{ from: name, handIns: [], problem }] };
  }
}

/** The teacher's side of an exercise: a class's hand-ins, marked on the game as it was set. */
export class Marking {
  rows: MarkRow[] = [];
  private readonly marks: Task<"marks">;
  private readonly reading: Task<"readPastedClass">;
  /** It leaves out the questions and the parameters, so that the list outlives a correction. */
  private readonly name: string;
  private list: List;
  private isKept = true;
  private unread = 0;
  private progress: { working: boolean; problem?: string } = { working: false };
  /** In a gradebook. */
  private outOf: number;

  constructor(
    private readonly host: ReactiveControllerHost,
    private readonly exercise: Scenario,
  ) {
    [this.marks, this.reading] = [new Task(host, "marks"), new Task(host, "readPastedClass")];
    this.name = fingerprint([exercise.title, { ...exercise.game, parameters: undefined }]);
    this.list = markingLists.parsed<List>(this.name) ?? { pasted: "", files: [] };
    this.outOf = exercise.view?.questions ? totalMarks(exercise.view.questions) : 100;
  }

  /** Call it before reading `rows`. */
  follow(): void {
    const { pasted, files } = this.list;
    const text = pasted.trim() ? this.reading.ask(pasted) : undefined;
    const submissions: Submission[] = [text?.value, ...files].flatMap((each) => each?.submissions ?? []);
    const canMark = submissions.length > 0 && (!text || text.fresh);
    if (!canMark) this.marks.forget();
    const marks = canMark ? this.marks.ask(this.exercise, submissions) : undefined;
    const problem = text?.problem ?? marks?.problem;
    this.rows = marks?.fresh ? withFlags(marks.items) : [];
    this.progress = {
      working: Boolean(text?.working || marks?.working || this.unread > 0),
      problem: problem && sentence(`nothing was marked: ${problem.reason}`),
    };
  }

  /** Takes the exercise back to the teacher's form of it, where the whole site is at hand. */
  editButton(): Content {
    const { embed, hide, lock, ...view } = this.exercise.view ?? {};
    const teachers = {
      ...this.exercise,
      view: { ...view, exercise: undefined, share: { exercise: true, embed, hide, lock } },
    };
    return siteIsThisPage()
      ? html`<button class="quiet" @click=${({ target }: Event) => emit(target, "sp-reopen", teachers)}>Edit this exercise</button>`
      : nothing;
  }

  render(words: ExerciseWords): TemplateResult {
    const { rows, list, exercise } = this;
    const [{ working, problem }, questions = []] = [this.progress, exercise.view?.questions];
    const browse = (event: Event): void =>
      ((event.target as HTMLElement).nextElementSibling as HTMLInputElement).click();
    const chosen = (event: Event): void => {
      this.add([...(fieldOf(event).files ?? [])]);
      fieldOf(event).value = "";
    };
    const remove = (k: number): void => this.change({ files: list.files.toSpliced(k, 1) });
    const [isDone, scale] = [
      !working && rows.length > 0,
      questions.length === 0 && rows.find((row) => row.scale)?.scale,
    ];
    return html`<div class="stack marking" aria-busy=${working}>
      <label class="text-field screen-only"><span>Paste any text that holds hand-ins, or drop a course site’s export here</span>
        <textarea rows="2" spellcheck="false" .value=${live(list.pasted)} @input=${(event: Event) => this.change({ pasted: fieldOf(event).value })}></textarea></label>
      <p class="row">
        <button @click=${browse}>Add files</button><input type="file" multiple hidden aria-label="Files to mark" @change=${chosen} />
        <button ?disabled=${list.files.length === 0 && !list.pasted} @click=${() => this.change({ pasted: "", files: [] })}>Clear</button>
        <span class="note" role="status">${this.summary()}</span>
      </p>
      ${list.files.length > 0 && list.files.length <= 8 ? html`<ul class="row files screen-only">${list.files.map(({ name }, k) => html`<li>${name}<button class="quiet" aria-label="Remove ${name}" @click=${() => remove(k)}>×</button></li>`)}</ul>` : nothing}
      ${failure(problem)}${warning(this.isKept ? "" : "This browser cannot keep the list, so a reload will clear it.")}
      ${rows.length > 0 ? marksTable(rows, words, questions) : nothing}
      ${isDone ? [this.exports(words), byQuestion(rows, questions)] : nothing}${note(scale ? scoreRule(scale) : "")}
    </div>`;
  }

  /** Takes files that are dragged over the lab, which the site would otherwise open. */
  readonly drag = (event: DragEvent): void => {
    if (!event.dataTransfer?.types.includes("Files")) return;
    event.preventDefault();
    event.stopPropagation();
    if (event.type === "drop") this.add([...event.dataTransfer.files]);
  };

  private exports(words: ExerciseWords): TemplateResult {
    const {
      rows,
      outOf,
      exercise: { title = "Exercise", view },
    } = this;
    const worksheet = [...this.list.files, this.reading.last.value].findLast((each) => each?.worksheet)?.worksheet;
    const setOutOf = (event: Event): void => {
      const typed = Number(fieldOf(event).value);
      if (typed > 0 && typed <= 1e6) this.outOf = typed;
      this.host.requestUpdate();
    };
    return html`<div class="row screen-only">
      <button class="primary" @click=${() => downloadCsv(`${title} marks`, csvRows(rows, words, view?.questions))}>Save as CSV</button>
      ${gradebookMenu({ title, rows, outOf, worksheet })}
      <label class="choice out-of"><span>out of</span><input type="text" inputmode="decimal" .value=${live(String(outOf))} @change=${setOutOf} /></label>
    </div>`;
  }

  private change(change: Partial<List>): void {
    this.list = { ...this.list, ...change };
    const isEmpty = !this.list.pasted && this.list.files.length === 0;
    this.isKept = isEmpty || markingLists.write(this.name, JSON.stringify(this.list));
    if (isEmpty || !this.isKept) markingLists.remove(this.name);
    if (!this.list.pasted) this.reading.forget();
    this.host.requestUpdate();
  }

  /** A file that is brought again takes the place of its first copy. */
  private async add(files: File[]): Promise<void> {
    this.unread += files.length;
    this.host.requestUpdate();
    const added: List["files"] = [];
    for (const file of files) added.push(await read(file));
    this.unread -= files.length;
    const brought = new Set(added.map((each) => JSON.stringify(each)));
    this.change({ files: [...this.list.files.filter((each) => !brought.has(JSON.stringify(each))), ...added] });
  }

  private summary(): string {
    const [{ working, problem }, { rows }] = [this.progress, this];
    if (working) return rows[0] ? `Marked ${rows.length} of ${rows[0].total}…` : "Reading and solving…";
    if (problem || rows.length === 0) return this.list.pasted.trim() && !problem ? "This text holds no hand-in." : "";
    const scores = rows.flatMap(({ score }) => score ?? []);
    const flagged = rows.filter(({ flags }) => flags.length > 0).length;
    const mean =
      scores.length > 0 ? ` The mean score is ${percent(scores.reduce((a, b) => a + b) / scores.length)}.` : "";
    const noun = rows.every(({ student }) => student) ? "student" : "hand-in";
    return `${counted(rows.length, noun)}${flagged > 0 ? `, ${flagged} flagged` : ""}.${mean}`;
  }
}
