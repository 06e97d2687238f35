// An exercise as a SCORM 1.2 package.
// Reference: ADL, "The SCORM Content Aggregation Model", version 1.2, section 2.3.

import { strToU8, zipSync } from "fflate";
import type { Scenario } from "#wasm";
import { download } from "../ui/download";
import { escapeHtml, wholePage } from "./files";

const LONGEST_TITLE = 200;

function manifest(title = "Stackelberg Playground"): string {
  // XML has no way to write control characters or half a pair of surrogates.
  const writable = [...title.replace(/[\p{Cc}\p{Cs}\p{Noncharacter_Code_Point}]/gu, " ")]
    .slice(0, LONGEST_TITLE)
    .join("");
  const heading = `<title>${escapeHtml(writable)}</title>`;
  return `<?xml version="1.0" encoding="UTF-8"?>
<manifest identifier="stackelberg-exercise" version="1" xmlns="http://www.imsproject.org/xsd/imscp_rootv1p1p2" xmlns:adlcp="http://www.adlnet.org/xsd/adlcp_rootv1p2">
  <metadata><schema>ADL SCORM</schema><schemaversion>1.2</schemaversion></metadata>
  <organizations default="course">
    <organization identifier="course">
      ${heading}
      <item identifier="exercise" identifierref="page">${heading}</item>
    </organization>
  </organizations>
  <resources>
    <resource identifier="page" type="webcontent" adlcp:scormtype="sco" href="index.html"><file href="index.html"/></resource>
  </resources>
</manifest>
`;
}

export async function downloadScorm(exercise: Scenario): Promise<void> {
  const files = {
    "imsmanifest.xml": strToU8(manifest(exercise.title)),
    "index.html": strToU8(await wholePage(exercise, true)),
  };
  download(exercise.title, "zip", new Blob([zipSync(files, { level: 1 }) as Uint8Array<ArrayBuffer>]));
}
