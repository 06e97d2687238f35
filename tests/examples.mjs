// The labs' examples, which lie in their games' folders.
import { readdirSync, readFileSync } from "node:fs";
import { basename } from "node:path";

export function preset(name) {
  const path = readdirSync("src/games", { recursive: true }).find((path) => basename(path) === `${name}.json`);
  return JSON.parse(readFileSync(`src/games/${path}`, "utf8"));
}

/** The leader sets t, and the follower copies it unless told otherwise. */
export const copier = (leader, follower = {}, rest = {}) => ({
  version: 1,
  game: {
    kind: "formula",
    leader: { variables: [{ name: "t", min: 0, max: 4 }], ...leader },
    followers: [{ name: "Ada", variables: [{ name: "x", min: 0 }], maximize: "-(x - t)^2", ...follower }],
    ...rest,
  },
});
