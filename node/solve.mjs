// Solves the game in a file, for scripts in any language.
import { createReadStream } from "node:fs";
import { commitment, compareSelection, importGame, PageTable, solve } from "./solver.mjs";

/** As the solver's own limit, checked here so that an endless input is not read to its end. */
const MOST_BYTES = 64 * 2 ** 20;

const REASONS = { ENOENT: "there is no such file", EISDIR: "it is a folder", EACCES: "permission is denied" };

/** @type {(stream: AsyncIterable<Buffer>) => Promise<Buffer>} */
async function readAll(stream) {
  const chunks = [];
  let length = 0;
  for await (const chunk of stream) {
    length += chunk.length;
    if (length > MOST_BYTES) throw new Error("it is past the limit of 64 MB");
    chunks.push(chunk);
  }
  return Buffer.concat(chunks);
}

/**
 * A selection or commitment game without a rationality has an exact answer, in a form of its own.
 * @type {(file?: string) => Promise<object>}
 */
export async function solveFile(file = "-") {
  const isPiped = file === "-";
  const bytes = await readAll(isPiped ? process.stdin : createReadStream(file)).catch(({ code, message }) => {
    throw new Error(`${isPiped ? "Standard input" : file} could not be read: ${REASONS[code] ?? message}`);
  });
  const scenario = importGame(bytes, isPiped ? "" : file);
  const { kind, rationality, budget, payoffs } = scenario.game;
  if (PageTable.readFile(bytes, isPiped ? "" : file, {}).layout !== "scenario")
    console.error(
      `This is no scenario, so it is solved as a subsidy game with rationality ${rationality} and budget ${budget}.`,
    );
  if (kind === "selection" && rationality === undefined) return compareSelection(scenario);
  return kind === "commitment" && rationality === undefined ? commitment(payoffs) : solve(scenario);
}
