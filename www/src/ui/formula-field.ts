import { html, nothing, type TemplateResult } from "lit";
import { live } from "lit/directives/live.js";
import type { Scenario } from "#wasm";
import { type Problem, tryTo } from "../engine/problem";
import { PageFormula } from "../engine/solver";
import type { Field } from "../state/drafts";
import { locked } from "../state/scenario";
import type { Store } from "../state/store";
import { sentenceCase } from "./format";
import { formulaMath } from "./math";
import type { Content } from "./parts";
import { fieldOf } from "./view";

interface FormulaOptions {
  /** Names that win over words such as `sum`. */
  declared?: string[];
  /** Those of them that take an index. */
  lists?: string[];
  /** Shown while the box is empty. */
  example?: string;
  /** What is wrong with the formula, though the scenario has taken it. */
  trouble?: Problem;
  /** Buttons under a draft's problem. */
  remedy?(text: string, problem: Problem): Content;
}

/** How much of a formula is quoted on each side of an error. */
const CONTEXT = 18;

/** A formula, typeset until it is clicked and typed in. An error points at its character. */
export function formulaField<S extends Scenario>(
  store: Store<S>,
  field: Field<S>,
  options: FormulaOptions,
): TemplateResult {
  const [{ drafts }, disabled] = [store, locked(store.scenario, "game")];
  const { text, problem } = drafts.shown(field);
  const { value: latex, problem: syntax } = tryTo(() =>
    PageFormula.typeset(text, options.declared ?? [], options.lists),
  );
  // A box that was only just added is not wrong yet.
  const trouble = text || field.value ? (problem ?? options.trouble ?? syntax) : undefined;
  const typeset = latex && !trouble ? latex : undefined;
  // The first copy holds the box's height, so that nothing moves when the second appears as a preview.
  return html`<div class="formula">
      <div class="formula-box ${typeset ? "valid" : ""}">
        ${typeset ? html`<div class="typeset" aria-hidden=${!disabled}>${formulaMath(typeset)}</div>` : nothing}
        <input type="text" autocomplete="off" autocapitalize="off" spellcheck="false" aria-label=${field.label} placeholder=${options.example ?? nothing} aria-invalid=${Boolean(trouble)}
          ?hidden=${disabled && Boolean(typeset)} ?readonly=${disabled} .value=${live(text)} @blur=${drafts.leave} @input=${(event: Event) => drafts.type(field, fieldOf(event).value)} />
        ${typeset && !disabled ? html`<div class="typeset-preview" aria-hidden="true">${formulaMath(typeset)}</div>` : nothing}
      </div>
    ${trouble && draftFailure(store, field, trouble, options.remedy)}
  </div>`;
}

/** Why a field's text was refused and, if that is a draft, the ways out. */
export function draftFailure<S extends Scenario>(
  { drafts }: Store<S>,
  field: Field<S>,
  problem: Problem,
  remedy: FormulaOptions["remedy"],
): Content {
  const { text, isDraft } = drafts.shown(field);
  const said = sentenceCase(problem.reason.replace(/^(?=is |has |must )/, "this ")).replace(/(?<![.?])$/, ".");
  const ways = html`<p>Kept as a draft.${field.value && ` The game still has “${field.value}”.`}</p>
    <p class="row">${remedy?.(text, problem)}<button @click=${() => drafts.discard(field.key)}>Discard the draft</button></p>`;
  return html`<div class="failure" role="alert">${pointer(text, problem.position)}<p>${said}</p>${isDraft ? ways : nothing}</div>`;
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
