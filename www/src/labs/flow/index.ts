import { html, type TemplateResult } from "lit";
import type { Store } from "../../state/store";
import type { Lab } from "../lab";
import lesson from "./lesson.json";
import "./basins-scene";
import "./continuum-scene";

/** The game's kind decides the scene. */
function view(store: Store): TemplateResult {
  return store.scenario.game.kind === "formula"
    ? html`<sp-continuum-scene .store=${store} .scenario=${store.scenario}></sp-continuum-scene>`
    : html`<sp-basins-scene .store=${store} .scenario=${store.scenario}></sp-basins-scene>`;
}

const basins: Lab = {
  name: "Flow",
  intro: "A small payment can tip followers into another equilibrium, which the paper’s gradient does not see.",
  invitation: "Drag the slider.",
  lesson,
  view,
};

const continuum: Lab = {
  ...basins,
  intro: "Where followers have a whole range of equilibria, the leader’s move also shifts which are likely.",
};

export const flow: Lab = { ...basins, variant: ({ game }) => (game.kind === "formula" ? continuum : basins) };
