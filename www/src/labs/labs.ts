import { html, type TemplateResult } from "lit";
import type { LabName } from "../state/scenario";
import type { Store } from "../state/store";
import "./benchmark/lab";
import { flowLab } from "./flow/lab";
import "./formula/lab";
import "./insurance/lab";
import "./security/lab";
import "./selection/lab";
import "./subsidy/lab";

export interface Lab {
  name: string;
  /** Who leads and who follows. */
  intro: string;
  /** What to try, where nothing is hidden or locked. */
  invitation?: string;
  /** The student's task, if a teacher can set this lab as an exercise. */
  task?: string;
  view(store: Store): TemplateResult;
}

/** In the order of the tabs. */
export const LABS: Record<LabName, Lab> = {
  selection: {
    name: "Which equilibrium?",
    intro:
      "A leader picks a plan; two followers then settle on one of several equilibria. Which one should the leader count on?",
    invitation: "Edit a payoff or drag a slider.",
    task: "Pick the plan that is best for the leader.",
    view: (store) => html`<sp-selection-lab .store=${store} .scenario=${store.scenario}></sp-selection-lab>`,
  },
  subsidy: {
    name: "Subsidies",
    intro: "A coordinator with a budget pays followers to choose better for everyone.",
    invitation: "Edit a payoff, then press Run.",
    task: "Set subsidies that raise welfare, the followers’ total payoff, as far as you can. What is paid must be within the budget on average.",
    view: (store) => html`<sp-subsidy-lab .store=${store} .scenario=${store.scenario}></sp-subsidy-lab>`,
  },
  security: {
    name: "Patrols",
    intro:
      "Ranger teams guard what matters to them, and a poacher strikes where they do not. The park reimburses some losses to steer them.",
    invitation: "Press Run.",
    task: "Set reimbursements that raise the park’s payoff as far as you can, within the budget on average.",
    view: (store) => html`<sp-security-lab .store=${store} .scenario=${store.scenario}></sp-security-lab>`,
  },
  insurance: {
    name: "Insurance",
    intro: "An insurer offers each firm a plan; insured firms then buy less protection, which exposes the others too.",
    invitation: "Press Run to find profitable plans.",
    task: "Set each firm’s cover and premium for the most profit. No firm may be worse off than uninsured.",
    view: (store) => html`<sp-insurance-lab .store=${store} .scenario=${store.scenario}></sp-insurance-lab>`,
  },
  flow: {
    name: "Flow",
    intro: "The paper’s gradient assumes that followers keep to their equilibrium.",
    invitation: "Drag a slider to see what it misses.",
    view: flowLab,
  },
  formula: {
    name: "Your game",
    intro: "Formulas say what the leader and each follower choose and want, and the same engine solves the game.",
    invitation: "Change a formula, then press Run.",
    task: "Set the leader’s variables for its highest payoff, within its constraints.",
    view: (store) => html`<sp-formula-lab .store=${store} .scenario=${store.scenario}></sp-formula-lab>`,
  },
  benchmark: {
    name: "Benchmark",
    intro:
      "Rerun the paper’s experiments on its own random games. Each method picks a strategy, and the same followers test it.",
    view: (store) => html`<sp-benchmark-lab .store=${store} .scenario=${store.scenario}></sp-benchmark-lab>`,
  },
};

export const labs = (): [LabName, Lab][] => Object.entries(LABS) as [LabName, Lab][];
