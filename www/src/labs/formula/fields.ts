// The boxes and menus of a typed game's editor. Each box is a field of its own, with its own draft.

import { html, nothing, type TemplateResult } from "lit";
import type { FormulaGame } from "#wasm";
import type { Problem } from "../../engine/problem";
import { PageFormula } from "../../engine/solver";
import type { Field } from "../../state/drafts";
import { locked } from "../../state/scenario";
import type { Store } from "../../state/store";
import type { DraftsByKey } from "../../state/work";
import { draftFailure, formulaField } from "../../ui/formula-field";
import { menu } from "../../ui/menu";
import type { Content } from "../../ui/parts";
import { fieldOf } from "../../ui/view";
import { declaredIn } from "./names";
import type { FormulaScenario } from "./players-of";
import { type Change, listCreation } from "./structure";

export type Games = Store<FormulaScenario>;
export type GameField = Field<FormulaScenario>;

export const field = (
  key: string,
  label: string,
  value: string | number | undefined,
  write: (game: FormulaGame, text: string, drafts: DraftsByKey) => unknown,
): GameField => ({
  key,
  label,
  value: String(value ?? ""),
  write: ({ game }, text, drafts) => write(game, text, drafts),
});

export const isLocked = ({ scenario }: Games): boolean => locked(scenario, "game");

export const make = (store: Games, { apply }: Change): void =>
  store.editOrTell(({ game }, { drafts }) => apply(game, drafts));

export function changesMenu(store: Games, label: string, changes: Change[], text?: string): Content {
  const items = changes.map((change) => ({ name: change.name, act: () => make(store, change) }));
  return isLocked(store) ? nothing : menu(label, items, text);
}

/** Offers to declare a name that the crate does not know. */
const remedyIn =
  (store: Games) =>
  (text: string, { kind, position }: Problem): Content => {
    const [, name] = PageFormula.namesIn(text, []).find(([at]) => at === position) ?? [];
    const declare = (name: string): void =>
      store.editOrTell(({ game }) => Object.assign(game, { parameters: { ...game.parameters, [name]: 1 } }));
    const isFree = kind === "unknownName" && name && !declaredIn(store.scenario.game).includes(name);
    if (!isFree) return nothing;
    return PageFormula.indexedIn(text, []).some((entry) => entry.startsWith(`${name}[`))
      ? html`<button @click=${() => make(store, listCreation(name))}>Make ${name} a list</button>`
      : html`<button @click=${() => declare(name)}>Make ${name} a parameter</button>`;
  };

export const formula = (store: Games, each: GameField, example?: string): TemplateResult =>
  formulaField(store, each, {
    declared: declaredIn(store.scenario.game),
    lists: Object.keys(store.scenario.game.lists ?? {}),
    example,
    remedy: remedyIn(store),
  });

/** A short box. Its failure goes under the row, so it is added to `failures`. */
export function box(store: Games, each: GameField, placeholder: string, failures: Content[]): TemplateResult {
  const { text, problem } = store.drafts.shown(each);
  const named = problem && { ...problem, reason: `${each.label}: ${problem.reason}` };
  failures.push(named && draftFailure(store, each, named, remedyIn(store)));
  return html`<input type="text" class=${each.key.replace(/.*\./, "")} size=${(text || placeholder).length + 1} autocomplete="off" autocapitalize="off" spellcheck="false"
    aria-label=${each.label} placeholder=${placeholder} aria-invalid=${Boolean(problem)} ?readonly=${isLocked(store)} .value=${text}
    @change=${(event: Event) => store.drafts.enter(each, fieldOf(event).value.trim())} />`;
}
