// The parts that a lab's editor is made of.

import { html, nothing, type TemplateResult } from "lit";
import type { Scenario } from "#wasm";
import { grid } from "../grid/grid";
import type { GridModel } from "../grid/model";
import { asksQuestions, hidden, locked } from "../state/scenario";
import type { Store } from "../state/store";
import { type Content, card } from "../ui/parts";
import { type GameSlider, sliderFields } from "./sliders";

interface GameCard {
  sliders?: GameSlider[];
  /** They go with the sliders. */
  switches?: Content;
  tables: Content;
  title?: string;
}

export function gameCard(store: Store, { sliders = [], switches, tables, title = "The game" }: GameCard): Content {
  const [noSliders, noTables] = [hidden(store.scenario, "sliders"), hidden(store.scenario, "game")];
  if (noSliders && noTables) return nothing;
  return card(
    title,
    [
      noSliders ? nothing : html`<div class="numbers">${sliderFields(store, sliders)}${switches}</div>`,
      noTables ? nothing : tables,
    ],
    html`<span class="tools">
      <button class="quiet" title="Ctrl+Z" ?disabled=${!store.canUndo} @click=${() => store.undo()}>Undo</button>
      <button class="quiet" title="Ctrl+Shift+Z" ?disabled=${!store.canRedo} @click=${() => store.redo()}>Redo</button>
    </span>`,
    withholdsMarks(store) ? "unmarked" : "",
  );
}

/** In a problem set, best responses and equilibria are for the student to find. */
export const withholdsMarks = ({ scenario, opened }: Store): boolean =>
  asksQuestions(scenario) && !opened.sitting?.showsAnswer;

function unmarked<S>({ slices, ...model }: GridModel<S>): GridModel<S> {
  const at = (index: number): [string, GridModel<S>] => {
    const [caption = "", slice = model] = slices?.at(index) ?? [];
    return [caption, unmarked(slice)];
  };
  return { ...model, marks: undefined, slices: slices && { ...slices, at } };
}

/** One of the game's tables, under a heading. */
export function table<S extends Scenario>(
  store: Store<S>,
  model: GridModel<S>,
  heading: Content = model.label,
  below: Content = nothing,
): TemplateResult {
  const shown = { ...(withholdsMarks(store) ? unmarked(model) : model), picture: "game" };
  return html`<div class="matrix">${grid(store, shown, locked(store.scenario, "game"), heading)}${below}</div>`;
}
