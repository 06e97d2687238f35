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
  /** Who leads, who follows, and what to try. */
  intro: string;
  /** Whether a teacher can set it as an exercise. */
  exercise: boolean;
  view(store: Store): TemplateResult;
}

/** In the order of the tabs. */
export const LABS: Partial<Record<LabName, Lab>> = {
  selection: {
    name: "Which equilibrium?",
    intro:
      "A leader picks a plan; two followers then settle on one of several equilibria. Which one should the leader count on? Edit a payoff or drag a slider.",
    exercise: true,
    view: (store) => html`<sp-selection-lab .store=${store} .scenario=${store.scenario}></sp-selection-lab>`,
  },
  subsidy: {
    name: "Subsidies",
    intro:
      "A coordinator with a budget pays followers to choose better for everyone. Edit a payoff, press Run, and watch their welfare climb.",
    exercise: true,
    view: (store) => html`<sp-subsidy-lab .store=${store} .scenario=${store.scenario}></sp-subsidy-lab>`,
  },
  security: {
    name: "Patrols",
    intro:
      "Ranger teams guard what matters to them, and a poacher strikes where they do not. The park reimburses some losses to steer them. Press Run.",
    exercise: true,
    view: (store) => html`<sp-security-lab .store=${store} .scenario=${store.scenario}></sp-security-lab>`,
  },
  insurance: {
    name: "Insurance",
    intro:
      "An insurer offers each firm a plan; insured firms then buy less protection, which exposes the others too. Press Run to find profitable plans.",
    exercise: true,
    view: (store) => html`<sp-insurance-lab .store=${store} .scenario=${store.scenario}></sp-insurance-lab>`,
  },
  flow: {
    name: "Flow",
    intro:
      "The paper’s gradient assumes that followers keep to their equilibrium. Drag a slider to see what it misses.",
    exercise: false,
    view: flowLab,
  },
  formula: {
    name: "Your game",
    intro:
      "Type what the leader and each follower choose and want, and the same engine solves it. Change a formula, then press Run.",
    exercise: true,
    view: (store) => html`<sp-formula-lab .store=${store} .scenario=${store.scenario}></sp-formula-lab>`,
  },
  benchmark: {
    name: "Benchmark",
    intro:
      "Rerun the paper’s experiments on its own random games. Each method picks a strategy, and the same followers test it.",
    exercise: false,
    view: (store) => html`<sp-benchmark-lab .store=${store} .scenario=${store.scenario}></sp-benchmark-lab>`,
  },
};

export const labs = (): [LabName, Lab][] => Object.entries(LABS) as [LabName, Lab][];
