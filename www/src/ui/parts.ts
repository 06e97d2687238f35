// Small pieces of markup that every lab uses.

import { html, nothing, type TemplateResult } from "lit";
import { live } from "lit/directives/live.js";
import { downloadCsv, downloadJson, type Row } from "./download";
import { rounded } from "./format";
import { fieldOf } from "./view";

export type Content = TemplateResult | string | typeof nothing | undefined | Content[];

export const warning = (content: Content): Content => (content ? html`<p class="warning">${content}</p>` : nothing);

export const failure = (message: string | undefined): Content =>
  message ? html`<p class="failure" role="alert">${message}</p>` : nothing;

/** A failure, with the one thing to do about it. */
export const banner = (message: string, action: string, act: () => void): TemplateResult =>
  html`<div class="failure banner" role="alert"><p>${message}</p><button @click=${act}>${action}</button></div>`;

/** Results that fade when a newer question has failed, and are marked busy while it is being worked on. */
export const resultsBox = (
  classes: string,
  { fresh, failed }: { fresh: boolean; failed?: boolean },
  content: Content,
): TemplateResult =>
  html`<div class="${classes} ${failed ? "stale" : ""}" aria-busy=${!fresh && !failed}>${content}</div>`;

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

export function textField(
  label: string,
  value: string,
  change: (value: string) => void,
  maxLength = 200,
): TemplateResult {
  return html`<label class="text-field">
    <span>${label}</span>
    <input type="text" maxlength=${maxLength} .value=${value} @input=${(event: Event) => change(fieldOf(event).value)} />
  </label>`;
}

/** The first row is the header, and the first column names the rows. */
export function dataTable(label: string, [header = [], ...rows]: (Row[number] | TemplateResult)[][]): TemplateResult {
  const text = (entry: Row[number] | TemplateResult): Content =>
    typeof entry === "number" || entry === null ? rounded(entry ?? undefined, 4) : entry;
  return html`<div class="scroll" role="group" aria-label=${label} tabindex="0">
    <table class="data">
      <thead><tr>${header.map((name) => html`<th scope="col">${text(name)}</th>`)}</tr></thead>
      <tbody>
        ${rows.map(([name = "", ...rest]) => html`<tr><th scope="row">${text(name)}</th>${rest.map((entry) => html`<td>${text(entry)}</td>`)}</tr>`)}
      </tbody>
    </table>
  </div>`;
}

export function resultExport(title: string | undefined, rows: () => Row[], value: () => unknown): TemplateResult {
  const name = `${title ?? ""} result`;
  return html`<p class="tools export">
    <span>Save the result as</span>
    <button class="quiet" aria-label="Save the result as CSV" @click=${() => downloadCsv(name, rows())}>CSV</button>
    <button class="quiet" aria-label="Save the result as JSON" @click=${() => downloadJson(name, value())}>JSON</button>
  </p>`;
}

/** A titled panel: the game on the left, what happens on the right. */
export function card(title: string, content: Content, tools: Content = nothing): TemplateResult {
  return html`<section class="card"><div class="card-head"><h2>${title}</h2>${tools}</div>${content}</section>`;
}
