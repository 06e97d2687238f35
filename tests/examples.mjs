// The labs' examples, which lie in their games' folders.
import { readdirSync, readFileSync } from "node:fs";
import { basename } from "node:path";

export function preset(name) {
  const path = readdirSync("src/games", { recursive: true }).find((path) => basename(path) === `${name}.json`);
  return JSON.parse(readFileSync(`src/games/${path}`, "utf8"));
}
