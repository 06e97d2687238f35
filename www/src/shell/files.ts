// Games to files.

import template from "inline:page";
import type { Scenario } from "#wasm";
import { jsonBlob } from "../engine/transfer";
import type { SaveOption } from "../labs/lab";
import { LABS } from "../labs/labs";
import { hasSite, siteFile } from "../state/address";
import { download, downloadJson } from "../ui/download";

const NOTICES_MILLISECONDS = 3000;

export const escapeHtml = (text: string): string =>
  text.replace(/[&<>"']/g, (character) => `&#${character.charCodeAt(0)};`);

/** They would not fit the first load, so a site has them beside its page, and a page in one file has them inside. */
async function licenceNotices(): Promise<string> {
  const inside = document.getElementById("licences")?.textContent;
  if (inside) return inside;
  const address = hasSite() ? siteFile("licences.txt") : "";
  const response = address.startsWith(`${location.origin}/`)
    ? await fetch(address, { signal: AbortSignal.timeout(NOTICES_MILLISECONDS) }).catch(() => undefined)
    : undefined;
  return (
    (response?.ok && (await response.text().catch(() => ""))) ||
    "The licence notices are in licences.txt, beside the playground that this page was saved from."
  );
}

/** The whole playground in one file, opening on `scenario`. */
export async function wholePage(scenario: Scenario, forCourseSite = false): Promise<string> {
  const json = (await (await jsonBlob(scenario)).text()).replaceAll("<", "\\u003c");
  const pieces: Record<string, string> = {
    "<!-- scenario -->": `<script type="application/json">${json}</script>`,
    "<!-- script -->": `<script>(${wholeScript})();</script>\n<pre id="licences" hidden>${escapeHtml(await licenceNotices())}</pre>`,
    "<title>": `<title>${scenario.title ? `${escapeHtml(scenario.title)} · ` : ""}`,
    "<stackelberg-playground": `<stackelberg-playground${forCourseSite ? " data-scorm" : ""}`,
  };
  return template.replace(/<!-- \w+ -->|<title>|<stackelberg-playground/g, (slot) => pieces[slot] ?? slot);
}

export const downloadPage = async (scenario: Scenario): Promise<void> =>
  download(scenario.title, "html", await wholePage(scenario));

/** For a game that no link can lead to. Reloading the new tab needs the address, so that is never revoked. */
export async function openPage(scenario: Scenario): Promise<Window | null> {
  return window.open(URL.createObjectURL(new Blob([await wholePage(scenario)], { type: "text/html" })));
}

export const saveOptions = ({ game }: Scenario): SaveOption[] => [
  {
    name: "Scenario (.json)",
    about: "Everything here, to open again later",
    save: (scenario) => downloadJson(scenario.title, scenario),
  },
  { name: "Download as a page (.html)", about: "The playground in one file; works offline", save: downloadPage },
  ...(LABS[game.kind].saveOptions ?? []),
];
