import { Engine } from "../../engine/engine";
import { download, forExcel } from "../../ui/download";
import { continuousLab } from "../continuous/lab";
import type { Lab } from "../lab";
import lesson from "./lesson.json";
import { parts } from "./parts";

export const subsidy: Lab = {
  name: "Subsidies",
  intro: "A coordinator with a budget pays followers to choose better for everyone.",
  invitation: "Edit a payoff or drag the budget.",
  task: "Set subsidies that raise welfare, the followers’ total payoff, as far as you can. What is paid must be within the budget on average.",
  view: continuousLab(parts),
  lesson,
  saveOptions: [
    {
      name: "Payoffs (.csv)",
      about: "One row per profile",
      save: async (scenario) => download(scenario.title, "csv", forExcel(await Engine.once("gameCsv", scenario))),
    },
    {
      name: "Gambit (.nfg)",
      about: "The game without subsidies",
      save: async (scenario) => download(scenario.title, "nfg", await Engine.once("exportNfg", scenario)),
    },
    {
      name: "Gambit, subsidised (.nfg)",
      about: "With the subsidies on show added",
      save: async (scenario, strategy) =>
        download(`${scenario.title ?? ""} subsidised`, "nfg", await Engine.once("exportNfg", scenario, strategy)),
    },
  ],
};
