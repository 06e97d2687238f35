import { isLarge } from "../engine/size";
import { PageTable } from "../engine/solver";
import { jsonBlob } from "../engine/transfer";

export type Row = (string | number | null)[];

/** Offers `content` as a file named after `title`. */
export function download(title: string | undefined, extension: string, content: string | Blob): void {
  const stem =
    title
      ?.toLowerCase()
      .replace(/['’]/g, "")
      .match(/[\p{L}\p{N}]+/gu)
      ?.join("-")
      .slice(0, 60) || "stackelberg";
  const address = URL.createObjectURL(
    content instanceof Blob ? content : new Blob([content], { type: "application/octet-stream" }),
  );
  Object.assign(document.createElement("a"), { href: address, download: `${stem}.${extension}` }).click();
  setTimeout(() => URL.revokeObjectURL(address), 10_000);
}

/** Without a byte-order mark, Excel reads UTF-8 as a legacy code page. */
export const forExcel = (csv: string): string => `\ufeff${csv}`;

export const downloadCsv = (title: string, rows: Row[]): void =>
  download(title, "csv", forExcel(PageTable.toCsv(rows)));

export async function downloadJson(title: string | undefined, value: object): Promise<void> {
  download(title, "json", isLarge(value) ? await jsonBlob(value) : JSON.stringify(value));
}
