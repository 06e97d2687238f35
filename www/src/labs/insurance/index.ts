import { html } from "lit";
import type { Lab } from "../lab";
import lesson from "./lesson.json";
import "./lab";

export const insurance: Lab = {
  name: "Insurance",
  intro: "An insurer offers each firm a plan; insured firms then buy less protection, which exposes the others too.",
  invitation: "Press Run to find profitable plans.",
  task: "Set each firm’s cover and premium for the most profit. No firm may be worse off than uninsured.",
  view: (store) => html`<sp-insurance-lab .store=${store} .scenario=${store.scenario}></sp-insurance-lab>`,
  lesson,
};
