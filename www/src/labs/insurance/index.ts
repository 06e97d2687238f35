import { html } from "lit";
import type { Lab } from "../lab";
import lesson from "./lesson.json";
import "./lab";

export const insurance: Lab = {
  name: "Insurance",
  intro: "An insurer covers firms against cyber attacks. The more it covers, the less they protect themselves.",
  invitation: "Drag the risk aversion.",
  task: "Set each firm’s cover and premium for the most profit. At the protection that it buys, no firm may be better off without its plan.",
  view: (store) => html`<sp-insurance-lab .store=${store} .scenario=${store.scenario}></sp-insurance-lab>`,
  lesson,
};
