#!/usr/bin/env node
// The package's command: it serves the playground, or solves a game.
import { parseArgs } from "node:util";

const USAGE = `Usage:
  stackelberg-playground [--port N]     Serves the playground. N is from 0 to 65535; the default is 8080, or any free port.
  stackelberg-playground solve [FILE]   Prints a game's solution as JSON. Without FILE, or with -, it reads standard input.`;

const OPTIONS = { port: { type: "string", short: "p" }, help: { type: "boolean", short: "h" } };

/** @type {(message: string) => Error} */
const misuse = (message) => new Error(`${message}\n${USAGE}`);

/** @type {() => { values: { port?: string, help?: boolean }, positionals: string[] }} */
function words() {
  try {
    return parseArgs({ options: OPTIONS, allowPositionals: true });
  } catch (error) {
    throw misuse(error.message);
  }
}

/** @type {() => Promise<void>} */
async function main() {
  const { values, positionals } = words();
  const [command, file, ...others] = positionals;
  if (values.help) return console.log(USAGE);
  if (command === undefined) {
    const { port = process.env.PORT } = values;
    if (port !== undefined && !(/^\d+$/.test(port) && Number(port) < 65536)) throw misuse(`"${port}" is not a port.`);
    return (await import("./serve.mjs")).serve(port);
  }
  if (command !== "solve") throw misuse(`"${command}" is not a command.`);
  if (others.length > 0 || values.port !== undefined) throw misuse("solve takes one file, and no options.");
  if (file === undefined && process.stdin.isTTY) throw misuse("solve needs a file, or a game on standard input.");
  console.log(JSON.stringify(await (await import("./solve.mjs")).solveFile(file)));
}

// A reader such as `head` may stop early.
process.stdout.on("error", (error) => process.exit(error.code === "EPIPE" ? 0 : 1));

main().catch((error) => {
  console.error(error.message);
  process.exitCode = 1;
});
