// A class's marks: by student, by question, and for a spreadsheet.

import { html, nothing, type TemplateResult } from "lit";
import type { SetQuestion } from "#wasm";
import type { MarkedHandIn } from "../../engine/homework-jobs";
import type { Row } from "../../ui/download";
import { percent } from "../../ui/format";
import type { Content } from "../../ui/parts";
import { answerText, type ExerciseWords, typedText } from "./words";

/** How many entries of a strategy are written out. */
const ENTRIES = { table: 3, csv: 200 };

export type MarkRow = MarkedHandIn & { flags: string[] };

/** Adds what only the whole class shows. */
export function withFlags(marks: MarkedHandIn[]): MarkRow[] {
  const plain = (name = ""): string => name.normalize("NFKC").toLowerCase().replace(/\s+/g, "");
  const alike = Map.groupBy(marks, ({ name }) => plain(name));
  return marks.map((marked) => {
    const [{ problem, flags = [], student, earns }, name] = [marked, plain(marked.name)];
    const count = alike.get(name)?.length ?? 0;
    const all = [
      problem,
      ...flags,
      name && count > 1 && `This name appears ${count} times.`,
      !name && !problem && !student && "No name was typed.",
      earns?.settled === false && "The followers do not always settle.",
    ];
    return { ...marked, flags: all.filter((flag): flag is string => Boolean(flag)) };
  });
}

const feasibility = ({ earns }: MarkRow): string | null => (earns ? (earns.feasible ? "yes" : "no") : null);

export const nameOf = ({ student, name }: MarkRow): string => student?.name ?? name?.trim() ?? "";

function who(row: MarkRow): Content {
  const detail = row.student?.id ?? row.student?.email ?? (nameOf(row) ? "" : row.from);
  return [nameOf(row), detail && html`<small>${detail}</small>`];
}

export function marksTable(rows: MarkRow[], words: ExerciseWords, questions: SetQuestion[]): Content {
  const strategy = ({ strategy }: MarkRow): string => (strategy ? answerText(words, strategy, ENTRIES.table) : "");
  const part = (row: MarkRow, question: SetQuestion, k: number): Content =>
    html`<span class="part ${row.parts?.[k] === 1 ? "right" : "wrong"}" title="Question ${k + 1}">${row.parts?.[k] === 1 ? "✓" : "✗"}
      ${question.answer === undefined ? strategy(row) : typedText(question, row.answers[k]?.[0])}</span>`;
  const line = (row: MarkRow): TemplateResult => html`<tr class=${row.flags.length > 0 ? "flagged" : ""}>
    <th scope="row">${who(row)}</th>
    <td class="words">${row.parts ? questions.map((question, k) => part(row, question, k)) : strategy(row)}${row.flags.map((flag) => html`<small>${flag}</small>`)}</td>
    ${questions.length > 0 ? nothing : html`<td>${feasibility(row) ?? "–"}</td>`}
    <td>${row.score === undefined ? "–" : percent(row.score)}</td>
  </tr>`;
  return html`<div class="scroll" role="group" aria-label="Marks" tabindex="0"><table class="data">
    <thead><tr><th scope="col">Name</th><th scope="col" class="words">Answer</th>${questions.length > 0 ? nothing : html`<th scope="col">Feasible</th>`}<th scope="col">Score</th></tr></thead>
    <tbody>${rows.map(line)}</tbody>
  </table></div>`;
}

/** Over the students who have a score. */
export function byQuestion(rows: MarkRow[], questions: SetQuestion[]): Content {
  const marked = rows.filter(({ parts }) => parts);
  if (marked.length === 0) return nothing;
  const line = ({ ask, mistakes = [] }: SetQuestion, k: number): TemplateResult => {
    const mean = marked.reduce((sum, { parts }) => sum + (parts?.[k] ?? 0), 0) / marked.length;
    const made = mistakes.map(({ feedback, answer }, m) => {
      const count = marked.filter(({ answers }) => answers[k]?.[1] === m).length;
      return count > 0 ? html`<small>${count} × ${feedback || answer}</small>` : nothing;
    });
    return html`<tr><th scope="row">${k + 1}</th><td class="words">${ask}${made}</td>
      <td>${marked.filter(({ parts }) => parts?.[k] === 1).length} of ${marked.length}</td><td>${percent(mean)} <meter value=${mean} aria-hidden="true"></meter></td></tr>`;
  };
  return html`<div class="scroll" role="group" aria-label="By question" tabindex="0"><table class="data by-question">
    <thead><tr><th scope="col" colspan="2">How the class did</th><th scope="col">Right</th><th scope="col">Mean</th></tr></thead>
    <tbody>${questions.map(line)}</tbody>
  </table></div>`;
}

export const csvRows = (rows: MarkRow[], words: ExerciseWords, questions: SetQuestion[] = []): Row[] => [
  ["Name", "Score", "Feasible", "Payoff", "Answer", "Flags", "From", "ID", "Email", "Name typed", "Revealed"].concat(
    questions.flatMap((_, k) => [`Question ${k + 1}`, `Answer ${k + 1}`]),
  ),
  ...rows.map((row) => [
    nameOf(row),
    row.score ?? null,
    feasibility(row),
    row.earns?.objective ?? null,
    row.strategy ? answerText(words, row.strategy, ENTRIES.csv) : null,
    row.flags.join(" "),
    row.from,
    row.student?.id ?? null,
    row.student?.email ?? null,
    row.name ?? null,
    row.revealed ? "yes" : "no",
    ...questions.flatMap((_, k) => [row.parts?.[k] ?? null, row.answers[k]?.[0] ?? null]),
  ]),
];
