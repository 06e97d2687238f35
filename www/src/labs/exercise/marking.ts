import { html, nothing, type ReactiveControllerHost, type TemplateResult } from "lit";
import { live } from "lit/directives/live.js";
import type { Scenario } from "#wasm";
import { Task } from "../../engine/task";
import { withAttempt } from "../../state/scenario";
import { downloadCsv, type Row } from "../../ui/download";
import { counted, percent, rounded, sentence } from "../../ui/format";
import { type Content, failure, note } from "../../ui/parts";
import { fieldOf } from "../../ui/view";
import { type HandIn, handInsIn, handInsOf, type MarkRow, MOST_HAND_INS, withFlags } from "./hand-ins";
import { answerText, type ExerciseWords, scoreRule } from "./words";

/** How many entries of an answer are written out. */
const ENTRIES = { table: 3, csv: 200 };

/** The teacher's side of an exercise: a class's hand-ins, marked on the game on show. */
export class Marking {
  rows: MarkRow[] = [];
  private readonly task: Task<"marks">;
  private pasted: { text: string; handIns: HandIn[] } = { text: "", handIns: [] };
  private dropped: HandIn[] = [];
  private progress: { total: number; working: boolean; problem?: string } = { total: 0, working: false };

  constructor(private readonly host: ReactiveControllerHost) {
    this.task = new Task(host, "marks");
  }

  /** Call it before reading `rows`. */
  follow(exercise: Scenario): void {
    const handIns = [...this.pasted.handIns, ...this.dropped];
    const total = handIns.length;
    if (total === 0 || total > MOST_HAND_INS) {
      const problem =
        total > 0
          ? `There are ${rounded(total, 7)} hand-ins, past the limit of ${rounded(MOST_HAND_INS)} at a time.`
          : undefined;
      this.task.forget();
      [this.rows, this.progress] = [[], { total: 0, working: false, problem }];
      return;
    }
    const {
      items,
      fresh,
      working = false,
      problem,
    } = this.task.ask(
      withAttempt(exercise, {}),
      handIns.map(({ text }) => text),
    );
    this.rows = fresh ? withFlags(handIns, items) : [];
    this.progress = { total, working, problem: problem && sentence(`nothing was marked: ${problem.message}`) };
  }

  render(title: string | undefined, words: ExerciseWords): TemplateResult {
    const { rows, pasted } = this;
    const { total, working, problem } = this.progress;
    const paste = (text: string): void => {
      this.pasted = { text, handIns: handInsIn(text) };
      this.host.requestUpdate();
    };
    const clear = (): void => {
      this.dropped = [];
      paste("");
    };
    const browse = (event: Event): void =>
      ((event.target as HTMLElement).nextElementSibling as HTMLInputElement).click();
    const chosen = (event: Event): void => {
      this.add([...(fieldOf(event).files ?? [])]);
      fieldOf(event).value = "";
    };
    const save = (): void => downloadCsv(`${title ?? ""} marks`, csvRows(rows, words));
    return html`<div class="stack marking" aria-busy=${working}>
      <label class="text-field screen-only"><span>Paste any text that holds hand-ins, or drop their files here</span>
        <textarea rows="2" spellcheck="false" .value=${live(pasted.text)} @input=${(event: Event) => paste(fieldOf(event).value)}></textarea></label>
      <p class="row">
        <button @click=${browse}>Add files</button><input type="file" multiple hidden aria-label="Files to mark" @change=${chosen} />
        <button ?disabled=${total === 0 && !pasted.text} @click=${clear}>Clear</button>
        <button class="primary" ?disabled=${working || rows.length === 0} @click=${save}>Save as CSV</button>
        <span class="note" role="status">${this.summary()}</span>
      </p>
      ${failure(problem)}${rows.length > 0 ? table(rows, words) : nothing}${note(rows[0] && scoreRule(rows[0].scale))}
    </div>`;
  }

  /** Takes files that are dragged over the lab, which the site would otherwise open. */
  readonly drag = (event: DragEvent): void => {
    if (!event.dataTransfer?.types.includes("Files")) return;
    event.preventDefault();
    event.stopPropagation();
    if (event.type === "drop") this.add([...event.dataTransfer.files]);
  };

  private async add(files: File[]): Promise<void> {
    const found = await Promise.all(files.map(handInsOf));
    this.dropped = [...this.dropped, ...found.flat()];
    this.host.requestUpdate();
  }

  private summary(): string {
    const [{ total, working, problem }, { rows }] = [this.progress, this];
    if (working) return rows.length > 0 ? `Marked ${rows.length} of ${total}…` : "Solving the exercise…";
    if (problem || total === 0) return this.pasted.text.trim() && !problem ? "This text holds no hand-in." : "";
    const scores = rows.flatMap(({ score }) => score ?? []);
    const flagged = rows.filter(({ flags }) => flags.length > 0).length;
    const mean =
      scores.length > 0 ? ` The mean score is ${percent(scores.reduce((a, b) => a + b) / scores.length)}.` : "";
    return `${counted(total, "hand-in")}${flagged > 0 ? `, ${flagged} flagged` : ""}.${mean}`;
  }
}

const feasibility = ({ earns }: MarkRow): string | null => (earns ? (earns.feasible ? "yes" : "no") : null);

function table(rows: MarkRow[], words: ExerciseWords): Content {
  const line = (row: MarkRow): TemplateResult => html`<tr class=${row.flags.length > 0 ? "flagged" : ""}>
    <th scope="row">${row.name?.trim() || html`<small>${row.from}</small>`}</th>
    <td class="words">${row.strategy && answerText(words, row.strategy, ENTRIES.table)}${row.flags.map((flag) => html`<small>${flag}</small>`)}</td>
    <td>${feasibility(row) ?? "–"}</td>
    <td>${row.score === undefined ? "–" : percent(row.score)}</td>
  </tr>`;
  return html`<div class="scroll" role="group" aria-label="Marks" tabindex="0"><table class="data">
    <thead><tr><th scope="col">Name</th><th scope="col" class="words">Answer</th><th scope="col">Feasible</th><th scope="col">Score</th></tr></thead>
    <tbody>${rows.map(line)}</tbody>
  </table></div>`;
}

const csvRows = (rows: MarkRow[], words: ExerciseWords): Row[] => [
  ["Name", "Score", "Feasible", "Payoff", "Answer", "Flags", "From"],
  ...rows.map((row) => [
    row.name ?? "",
    row.score ?? null,
    feasibility(row),
    row.earns?.objective ?? null,
    row.strategy ? answerText(words, row.strategy, ENTRIES.csv) : null,
    row.flags.join(" "),
    row.from,
  ]),
];
