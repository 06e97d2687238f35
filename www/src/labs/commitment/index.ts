import { html } from "lit";
import type { Lab } from "../lab";
import lesson from "./lesson.json";
import { asCommitment } from "./matrix";
import "./lab";

export const commitment: Lab = {
  name: "Commitment",
  intro: "The row player commits first, and the column player replies. What is that worth?",
  invitation: "Edit a payoff or drag the mix.",
  task: "Find the mix that earns the row player the most.",
  view: (store) => html`<sp-commitment-lab .store=${store} .scenario=${store.scenario}></sp-commitment-lab>`,
  lesson,
  fromMatrixFile: asCommitment,
};
