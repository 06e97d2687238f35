// What the dialogs that give out links have in common.

import type { Scenario } from "#wasm";
import { siteIsPublic } from "../state/address";
import { type Content, warning } from "../ui/parts";
import { escapeHtml } from "./files";

/** It has only the attributes that Canvas keeps, but for `loading`. */
export const frameFor = ({ title }: Scenario, link: string, height: number, style = ""): string =>
  `<iframe src="${escapeHtml(link)}" title="${escapeHtml(title || "Stackelberg Playground")}" width="100%" height="${height}" loading="lazy" style="border:0${style && `;${style}`}"></iframe>`;

export const localWarning = (): Content =>
  warning(
    siteIsPublic()
      ? ""
      : "This copy of the playground is on your own computer, so its links work only here. For a class, upload the page below or host the playground.",
  );
