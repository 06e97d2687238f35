import { html, nothing, type TemplateResult } from "lit";
import { live } from "lit/directives/live.js";
import type { Problem } from "../engine/problem";
import { tryTo } from "../engine/problem";
import { PageFormula } from "../engine/solver";
import { sentenceCase } from "./format";
import { math } from "./math";
import type { Content } from "./parts";
import { fieldOf } from "./view";

interface FormulaSpec {
  label: string;
  text: string;
  problem?: Problem;
  disabled?: boolean;
  change(text: string): void;
  /** Buttons beside the box. */
  tools?: Content;
  /** Buttons under the problem. */
  remedy?: Content;
}

/** How much of a formula is quoted on each side of an error. */
const CONTEXT = 18;

/** A formula's box, with the formula typeset under it and any error pointing at its character. */
export function formulaField({ label, text, problem, disabled, change, tools, remedy }: FormulaSpec): TemplateResult {
  const { value: latex, problem: syntax } = tryTo(() => PageFormula.typeset(text));
  const trouble = problem ?? syntax;
  return html`<div class="formula">
    <div class="entry" ?hidden=${disabled}>
      <input type="text" autocomplete="off" autocapitalize="off" spellcheck="false" aria-label=${label} aria-invalid=${Boolean(trouble)}
        .value=${live(text)} @input=${(event: Event) => change(fieldOf(event).value)} />${tools}
    </div>
    ${latex && (disabled || text.trim().length > 1) ? html`<div class="typeset">${math(`\\displaystyle ${latex}`)}</div>` : nothing}
    ${trouble ? html`<div class="failure" role="alert">${pointer(text, trouble.position)}<p>${sentenceCase(trouble.reason.replace(/^(?=is |has |must )/, "this ")).replace(/(?<![.?])$/, ".")}</p>${remedy}</div>` : nothing}
  </div>`;
}

function pointer(text: string, position: number | undefined): Content {
  if (position === undefined) return nothing;
  const characters = [...text];
  const [before, after] = [
    characters.slice(Math.max(0, position - CONTEXT), position),
    characters.slice(position + 1, position + 1 + CONTEXT),
  ];
  return html`<code>${position > CONTEXT ? "…" : ""}${before.join("")}<mark>${characters[position] ?? " "}</mark>${after.join("")}${characters.length > position + 1 + CONTEXT ? "…" : ""}</code>`;
}
