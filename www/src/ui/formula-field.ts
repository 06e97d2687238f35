import { html, nothing, type TemplateResult } from "lit";
import { live } from "lit/directives/live.js";
import type { Problem } from "../engine/problem";
import { tryTo } from "../engine/problem";
import { PageFormula } from "../engine/solver";
import { sentenceCase } from "./format";
import { formulaMath } from "./math";
import type { Content } from "./parts";
import { fieldOf } from "./view";

interface FormulaSpec {
  label: string;
  text: string;
  /** Names that win over words such as `sum`. */
  declared?: string[];
  problem?: Problem;
  disabled?: boolean;
  change(text: string): void;
  focus?(): void;
  /** Buttons under the problem. */
  remedy?: Content;
  /** Given while the text is a draft that the game does not use. */
  discard?(): void;
}

/** How much of a formula is quoted on each side of an error. */
const CONTEXT = 18;

/** A formula, typeset until it is clicked and typed in. An error points at its character. */
export function formulaField({
  label,
  text,
  declared = [],
  problem,
  disabled,
  change,
  focus,
  remedy,
  discard,
}: FormulaSpec): TemplateResult {
  const { value: latex, problem: syntax } = tryTo(() => PageFormula.typeset(text, declared));
  const trouble = problem ?? syntax;
  const typeset = latex && !trouble ? latex : undefined;
  // The first copy holds the box's height, so that nothing moves when the second appears as a preview.
  return html`<div class="formula">
      <div class="formula-box ${typeset ? "valid" : ""}">
        ${typeset ? html`<div class="typeset" aria-hidden=${!disabled}>${formulaMath(typeset)}</div>` : nothing}
        <input type="text" autocomplete="off" autocapitalize="off" spellcheck="false" aria-label=${label} aria-invalid=${Boolean(trouble)}
          ?hidden=${disabled && Boolean(typeset)} ?readonly=${disabled} .value=${live(text)} @focus=${focus} @input=${(event: Event) => change(fieldOf(event).value)} />
        ${typeset && !disabled ? html`<div class="typeset-preview" aria-hidden="true">${formulaMath(typeset)}</div>` : nothing}
      </div>
    ${trouble ? html`<div class="failure" role="alert">${pointer(text, trouble.position)}<p>${sentenceCase(trouble.reason.replace(/^(?=is |has |must )/, "this ")).replace(/(?<![.?])$/, ".")}</p>${discard ? html`<p class="row">${remedy}<span>Kept as a draft.</span><button @click=${discard}>Discard the draft</button></p>` : nothing}</div>` : nothing}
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
