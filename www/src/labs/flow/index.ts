import { html, nothing, type TemplateResult } from "lit";
import { namedExample, withChoicesOf } from "../../state/examples";
import { hidden } from "../../state/scenario";
import type { Store } from "../../state/store";
import type { Lab } from "../lab";
import lesson from "./lesson.json";
import "./basins-scene";
import "./continuum-scene";

/** The game's kind decides the scene. */
function view(store: Store): TemplateResult {
  const { scenario } = store;
  const continuum = scenario.game.kind === "formula";
  const scene = (example: string, name: string, current: boolean): TemplateResult =>
    html`<button aria-pressed=${current} @click=${() => current || store.open(withChoicesOf(scenario, namedExample(example)))}>${name}</button>`;
  return html`${hidden(scenario, "examples") ? nothing : html`<div class="scenes" role="group" aria-label="Scene">${scene("basins", "Basins", !continuum)}${scene("continuum", "A continuum", continuum)}</div>`}
    ${
      continuum
        ? html`<sp-continuum-scene .store=${store} .scenario=${scenario}></sp-continuum-scene>`
        : html`<sp-basins-scene .store=${store} .scenario=${scenario}></sp-basins-scene>`
    }`;
}

export const flow: Lab = {
  name: "Flow",
  intro: "The paper’s gradient assumes that followers keep to their equilibrium.",
  invitation: "Drag a slider to see what it misses.",
  lesson,
  view,
};
