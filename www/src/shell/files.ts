// Games from files, and to files.

import template from "inline:page";
import type { Scenario } from "#wasm";
import { exportNfg, importGame, PageTable } from "../engine/solver";
import { asSelection } from "../labs/subsidy/convert";
import type { Subsidies } from "../labs/subsidy/grids";
import type { LabName } from "../state/scenario";
import { download, downloadJson, forExcel } from "../ui/download";

/** As the solver's own limit, checked here so that a larger file is never read. */
const MOST_BYTES = 64 * 2 ** 20;

/** A table or a Gambit file opens in whichever matrix lab is on show. */
export async function readGame(file: File, lab: LabName): Promise<Scenario> {
  if (file.size > MOST_BYTES) throw new Error("it is past the limit of 64 MB");
  const bytes = new Uint8Array(await file.arrayBuffer());
  const read = importGame(bytes, file.name);
  const scenario = { ...read, title: read.title ?? file.name.replace(/\.[^.]*$/, "") };
  const bare = scenario.game.kind === "subsidy" && !/\.json$/i.test(file.name);
  return bare && lab === "selection" ? asSelection(scenario as Subsidies) : scenario;
}

export const escapeHtml = (text: string): string =>
  text.replace(/[&<>"']/g, (character) => `&#${character.charCodeAt(0)};`);

/** The whole playground in one file, opening on `scenario`. */
export function downloadPage(scenario: Scenario): void {
  const json = JSON.stringify(scenario).replaceAll("<", "\\u003c");
  const pieces: Record<string, string> = {
    "<!-- scenario -->": `<script type="application/json">${json}</script>`,
    "<!-- script -->": `<script>(${wholeScript})();</script>`,
    "<title>": `<title>${scenario.title ? `${escapeHtml(scenario.title)} · ` : ""}`,
  };
  download(
    scenario.title ?? "",
    "html",
    template.replace(/<!-- \w+ -->|<title>/g, (slot) => pieces[slot] ?? slot),
  );
}

/** The ways to save a scenario. `strategy` gives the leader's on show. */
export function saveOptions(
  scenario: Scenario,
  strategy: () => number[] | undefined,
): { name: string; about: string; save(): void }[] {
  const title = scenario.title ?? "";
  const matrix = scenario.game.kind === "subsidy";
  return [
    {
      name: "Scenario (.json)",
      about: "Everything here, to open again later",
      save: () => downloadJson(title, scenario),
    },
    {
      name: "Download as a page (.html)",
      about: "The playground in one file; works offline",
      save: () => downloadPage(scenario),
    },
    ...(matrix
      ? [
          {
            name: "Payoffs (.csv)",
            about: "One row per profile",
            save: () => download(title, "csv", forExcel(PageTable.gameCsv(scenario))),
          },
          {
            name: "Gambit (.nfg)",
            about: "The game without subsidies",
            save: () => download(title, "nfg", exportNfg(scenario)),
          },
          {
            name: "Gambit, subsidised (.nfg)",
            about: "With the subsidies on show added",
            save: () => download(`${title} subsidised`, "nfg", exportNfg(scenario, strategy())),
          },
        ]
      : []),
  ];
}
