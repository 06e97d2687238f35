import { html } from "lit";
import { exportNfg, PageTable } from "../../engine/solver";
import { download, forExcel } from "../../ui/download";
import type { Lab } from "../lab";
import lesson from "./lesson.json";
import "./lab";

export const subsidy: Lab = {
  name: "Subsidies",
  intro: "A coordinator with a budget pays followers to choose better for everyone.",
  invitation: "Edit a payoff or drag the budget.",
  task: "Set subsidies that raise welfare, the followers’ total payoff, as far as you can. What is paid must be within the budget on average.",
  view: (store) => html`<sp-subsidy-lab .store=${store} .scenario=${store.scenario}></sp-subsidy-lab>`,
  lesson,
  saveOptions: [
    {
      name: "Payoffs (.csv)",
      about: "One row per profile",
      save: (scenario) => download(scenario.title, "csv", forExcel(PageTable.gameCsv(scenario))),
    },
    {
      name: "Gambit (.nfg)",
      about: "The game without subsidies",
      save: (scenario) => download(scenario.title, "nfg", exportNfg(scenario)),
    },
    {
      name: "Gambit, subsidised (.nfg)",
      about: "With the subsidies on show added",
      save: (scenario, strategy) =>
        download(`${scenario.title ?? ""} subsidised`, "nfg", exportNfg(scenario, strategy)),
    },
  ],
};
