import { html } from "lit";
import type { Lab } from "../lab";
import lesson from "./lesson.json";
import "./lab";

export const formula: Lab = {
  name: "Your game",
  intro: "Formulas say what the leader and each follower choose and want.",
  invitation: "Click one to change it.",
  task: "Set the leader’s variables for its highest payoff, within its constraints.",
  view: (store) => html`<sp-formula-lab .store=${store} .scenario=${store.scenario}></sp-formula-lab>`,
  lesson,
};
