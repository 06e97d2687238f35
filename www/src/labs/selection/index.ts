import { html } from "lit";
import type { Lab } from "../lab";
import { asSelection } from "./convert";
import lesson from "./lesson.json";
import "./lab";

export const selection: Lab = {
  name: "Which equilibrium?",
  intro: "A leader picks a plan, and the followers settle on one of its equilibria. Which should the leader count on?",
  invitation: "Edit a payoff or drag a slider.",
  task: "Pick the plan that is best for the leader.",
  view: (store) => html`<sp-selection-lab .store=${store} .scenario=${store.scenario}></sp-selection-lab>`,
  lesson,
  fromMatrixFile: asSelection,
};
