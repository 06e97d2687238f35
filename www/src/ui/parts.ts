// Small pieces of markup that every lab uses.

import { html, nothing, type TemplateResult } from "lit";
import { live } from "lit/directives/live.js";
import { downloadCsv, downloadJson, type Row } from "./download";
import { largest, roundedAtScale } from "./format";
import { fieldOf } from "./view";

export type Content = TemplateResult | string | typeof nothing | undefined | Content[];

export const warning = (content: Content): Content => (content ? html`<p class="warning">${content}</p>` : nothing);

export const failure = (message: string | undefined): Content =>
  message ? html`<p class="failure" role="alert">${message}</p>` : nothing;

/** A failure, with the one thing to do about it. */
export const banner = (message: string, action: string, act: () => void): TemplateResult =>
  html`<div class="failure banner" role="alert"><p>${message}</p><button @click=${act}>${action}</button></div>`;

/** A part that is marked busy while a newer question is worked on, and fades if that fails. */
export const pending = ({ fresh, failed }: { fresh: boolean; failed?: boolean }, content: Content): TemplateResult =>
  html`<div class=${failed ? "old" : ""} aria-busy=${!fresh && !failed}>${content}</div>`;

export const note = (content: Content): Content => (content ? html`<p class="note">${content}</p>` : nothing);

/** The button that Ctrl+Enter presses. A lab has at most one. */
export const runButton = (text: string, act: () => void, disabled: boolean): TemplateResult =>
  html`<button class="primary run" title="Ctrl+Enter" aria-keyshortcuts="Control+Enter" ?disabled=${disabled} @click=${act}>${text}</button>`;

export function checkbox(
  label: string,
  checked: boolean,
  change: (checked: boolean) => void,
  disabled = false,
): TemplateResult {
  return html`<label class="check">
    <input type="checkbox" .checked=${live(checked)} ?disabled=${disabled} @change=${(event: Event) => change(fieldOf(event).checked)} />
    ${label}
  </label>`;
}

export function choice<T extends string | number>(
  label: string,
  value: T,
  options: [T, string][],
  change: (value: T) => void,
  disabled = false,
): TemplateResult {
  const pick = (event: Event): void => {
    const picked = options[(event.target as HTMLSelectElement).selectedIndex];
    if (picked) change(picked[0]);
  };
  return html`<label class="choice">
    <span>${label}</span>
    <select ?disabled=${disabled} @change=${pick}>
      ${options.map(([option, name]) => html`<option .selected=${live(option === value)}>${name}</option>`)}
    </select>
  </label>`;
}

/** A row of joined buttons, of which at most one is down. */
export function toggles<T>(
  label: string,
  value: T | undefined,
  options: [T, string][],
  press: (value: T) => void,
): TemplateResult {
  return html`<span class="toggles" role="group" aria-label=${label}>
    ${options.map(([option, name]) => html`<button aria-pressed=${option === value} @click=${() => press(option)}>${name}</button>`)}
  </span>`;
}

export function textField(
  label: string,
  value: string,
  change: (value: string) => void,
  maxLength = 200,
  when: "input" | "change" = "input",
): TemplateResult {
  const read = (event: Event): unknown => event.type === when && change(fieldOf(event).value);
  return html`<label class="text-field">
    <span>${label}</span>
    <input type="text" maxlength=${maxLength} .value=${value} @input=${read} @change=${read} />
  </label>`;
}

/** For sentences. It grows with them. */
export function textBox(label: string, value: string, change: (value: string) => void, rows = 1): TemplateResult {
  return html`<label class="text-field">
    <span>${label}</span>
    <textarea class="growing" rows=${rows} maxlength="5000" .value=${value} @input=${(event: Event) => change(fieldOf(event).value)}></textarea>
  </label>`;
}

/** The first row is the header, and the first column names the rows. */
export function dataTable(label: string, [header = [], ...rows]: (Row[number] | TemplateResult)[][]): TemplateResult {
  const size = (entry: unknown): number => (typeof entry === "number" ? Math.abs(entry) : 0);
  const tops = header.map((_, column) => largest(rows.map((row) => size(row[column]))));
  // What is only rounding beside the rest of its column is shown as 0.
  const text = (entry: Row[number] | TemplateResult, column = 0): Content =>
    typeof entry === "number" ? roundedAtScale(entry, 1e-6 * (tops[column] ?? 0), 4) : (entry ?? "–");
  return html`<div class="scroll" role="group" aria-label=${label} tabindex="0">
    <table class="data">
      <thead><tr>${header.map((name) => html`<th scope="col">${text(name)}</th>`)}</tr></thead>
      <tbody>
        ${rows.map(([name = "", ...rest]) => html`<tr><th scope="row">${text(name)}</th>${rest.map((entry, k) => html`<td>${text(entry, k + 1)}</td>`)}</tr>`)}
      </tbody>
    </table>
  </div>`;
}

export function resultExport(title: string | undefined, rows: () => Row[], value: () => object): TemplateResult {
  const name = `${title ?? ""} result`;
  return html`<p class="row export">
    <span>Save the result as</span>
    <button aria-label="Save the result as CSV" @click=${() => downloadCsv(name, rows())}>CSV</button>
    <button aria-label="Save the result as JSON" @click=${() => downloadJson(name, value())}>JSON</button>
  </p>`;
}

export function card(title: string, content: Content, tools: Content = nothing, kind = ""): TemplateResult {
  return html`<section class="card ${kind}"><div class="card-head"><h2>${title}</h2>${tools}</div>${content}</section>`;
}
