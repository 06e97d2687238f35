// Finds hand-ins in whatever a teacher pastes or drops.

import type { MarkedHandIn } from "../../engine/tasks";

export interface HandIn {
  /** A link's fragment, or a scenario's JSON. */
  text: string;
  /** Where it was found, which is all that identifies one that cannot be read. */
  from: string;
  /** Set for a file that holds none. */
  problem?: string;
}

export const MOST_HAND_INS = 5000;
const MOST_BYTES = 64 * 2 ** 20;
/** A version, and the base64 of a zlib header. */
const FRAGMENT = /v\d{1,4}\.e[AFJN][\w-]*/g;

/** Mail programs wrap lines at about this length, which is shorter than any whole hand-in. */
const WRAP_COLUMNS = 80;

/** A hand-in that was wrapped is put together on its first line. The others are left empty, so that lines keep their numbers. */
function unwrappedLines(text: string): string[] {
  const lines = text.split(/\r\n?|\n/);
  for (const [first, line] of lines.entries()) {
    const last = line.match(FRAGMENT)?.at(-1);
    if (!last || !line.endsWith(last) || line.length > WRAP_COLUMNS) continue;
    for (let [next, full] = [first + 1, true]; full; next++) {
      const piece = lines[next] ?? "";
      if (!/^[\w-]+$/.test(piece) || piece.length > line.length) break;
      [lines[first], lines[next], full] = [lines[first] + piece, "", piece.length === line.length];
    }
  }
  return lines;
}

export function handInsIn(text: string, file?: string): HandIn[] {
  if (/^\s*\{/.test(text) && /"game"\s*:/.test(text)) return [{ text, from: file ?? "The pasted text" }];
  return unwrappedLines(text).flatMap((line, k) => {
    // A page's source has a link twice: as an address and as its text.
    const found = [...new Set(line.match(FRAGMENT))];
    if (found.length === 0) return [];
    const before = line.slice(0, Math.min(200, line.search(FRAGMENT))).replace(/(https?|file):\S*|<[^>]*>?|"/g, " ");
    const start = before
      .replace(/\s+/g, " ")
      .slice(0, 40)
      .replace(/^[ ,;]+|[ ,;:#]+$/g, "");
    const from = `${file ? `${file}, line` : "Line"} ${k + 1}${start && `: ${start}`}`;
    return found.map((fragment) => ({ text: fragment, from }));
  });
}

export async function handInsOf(file: File): Promise<HandIn[]> {
  const none = (problem: string): HandIn[] => [{ text: "", from: file.name, problem }];
  if (file.size > MOST_BYTES) return none("The file is past the limit of 64 MB.");
  const bytes = await file.arrayBuffer().then(
    (buffer) => new Uint8Array(buffer),
    () => undefined,
  );
  if (!bytes) return none("The file could not be read.");
  if (bytes[0] === 0x50 && bytes[1] === 0x4b)
    return none("This is a zip file or an office document. Unpack it, or paste its text.");
  const encoding =
    bytes[0] === 0xff || bytes[1] === 0 ? "utf-16le" : bytes[0] === 0xfe || bytes[0] === 0 ? "utf-16be" : "utf-8";
  const found = handInsIn(new TextDecoder(encoding).decode(bytes), file.name);
  return found.length > 0 ? found : none("The file holds no hand-in.");
}

export type MarkRow = MarkedHandIn & { from: string; flags: string[] };

export function withFlags(handIns: HandIn[], marks: MarkedHandIn[]): MarkRow[] {
  const plain = (name = ""): string => name.normalize("NFKC").toLowerCase().replace(/\s+/g, " ").trim();
  const counts = new Map<string, number>();
  for (const { name } of marks) counts.set(plain(name), (counts.get(plain(name)) ?? 0) + 1);
  return marks.map((marked, k) => {
    const [{ from = "", problem = marked.problem } = {}, name] = [handIns[k], plain(marked.name)];
    const count = counts.get(name) ?? 0;
    const flags = [
      problem,
      name && count > 1 && `This name appears ${count} times.`,
      !name && !problem && "No name was typed.",
      marked.earns?.settled === false && "The followers do not always settle.",
    ];
    return { ...marked, from, flags: flags.filter((flag): flag is string => Boolean(flag)) };
  });
}
