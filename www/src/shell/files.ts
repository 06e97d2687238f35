// Games from files, and to files.

import template from "inline:page";
import type { Scenario } from "#wasm";
import { Engine } from "../engine/engine";
import { isLarge } from "../engine/size";
import { checkScenario, importGame } from "../engine/solver";
import { jsonBlob } from "../engine/transfer";
import type { SaveOption } from "../labs/lab";
import { LABS } from "../labs/labs";
import type { LabName, Of } from "../state/scenario";
import { download, downloadJson } from "../ui/download";

/** As the solver's own limit, checked here so that a larger file is never read. */
const MOST_BYTES = 64 * 2 ** 20;

/** A larger file is read in a worker. */
const QUICK_BYTES = 200_000;

export const importBytes = async (bytes: Uint8Array, name: string): Promise<Scenario> =>
  bytes.length > QUICK_BYTES ? Engine.once("importGame", bytes, name) : importGame(bytes, name);

/** A table or a Gambit file opens in the lab on show, if that lab can take it. */
export async function readGame(file: File, lab: LabName | undefined): Promise<Scenario> {
  if (file.size > MOST_BYTES) throw new Error("it is past the limit of 64 MB");
  const bytes = new Uint8Array(await file.arrayBuffer());
  const read = await importBytes(bytes, file.name);
  const scenario = { ...read, title: read.title ?? file.name.replace(/\.[^.]*$/, "") };
  const matrix = scenario.game.kind === "subsidy" && !/\.json$/i.test(file.name);
  const opened = (matrix && lab && LABS[lab].fromMatrixFile?.(scenario as Of<"subsidy">)) || scenario;
  // The crate has not yet seen the title or the conversion.
  return isLarge(opened) ? Engine.once("check", opened).then(() => opened) : checkScenario(opened);
}

export const escapeHtml = (text: string): string =>
  text.replace(/[&<>"']/g, (character) => `&#${character.charCodeAt(0)};`);

/** The whole playground in one file, opening on `scenario`. */
export async function wholePage(scenario: Scenario, forCourseSite = false): Promise<string> {
  const json = (await (await jsonBlob(scenario)).text()).replaceAll("<", "\\u003c");
  const pieces: Record<string, string> = {
    "<!-- scenario -->": `<script type="application/json">${json}</script>`,
    "<!-- script -->": `<script>(${wholeScript})();</script>`,
    "<title>": `<title>${scenario.title ? `${escapeHtml(scenario.title)} · ` : ""}`,
    "<stackelberg-playground": `<stackelberg-playground${forCourseSite ? " data-scorm" : ""}`,
  };
  return template.replace(/<!-- \w+ -->|<title>|<stackelberg-playground/g, (slot) => pieces[slot] ?? slot);
}

export const downloadPage = async (scenario: Scenario): Promise<void> =>
  download(scenario.title, "html", await wholePage(scenario));

export const saveOptions = ({ game }: Scenario): SaveOption[] => [
  {
    name: "Scenario (.json)",
    about: "Everything here, to open again later",
    save: (scenario) => downloadJson(scenario.title, scenario),
  },
  { name: "Download as a page (.html)", about: "The playground in one file; works offline", save: downloadPage },
  ...(LABS[game.kind].saveOptions ?? []),
];
