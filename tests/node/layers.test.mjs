// The crate's modules use only those below them, and no two files of one folder use each other.
import assert from "node:assert/strict";
import { readdirSync, readFileSync } from "node:fs";
import { basename, dirname } from "node:path";
import { test } from "node:test";

const files = readdirSync("src", { recursive: true })
  .map((path) => path.replaceAll("\\", "/"))
  .filter((path) => path.endsWith(".rs") && path !== "lib.rs");
// A file ends with its unit tests, which may take their games from the layer that reads them.
const code = (path) =>
  readFileSync(`src/${path}`, "utf8").replace(/\/\/.*|^#\[cfg\(test\)\]\n.*mod tests [\s\S]*/gm, "");
const moduleOf = (path) => path.replace(/(\/mod)?\.rs$/, "");

/** The first name after each `prefix::`, with lists in braces spread out. */
function namesAfter(prefix, text) {
  const paths = [...text.matchAll(new RegExp(`\\b${prefix}::(\\w+|\\{[^}]*\\})`, "g"))];
  return paths.flatMap(([, names]) => names.match(/(?<!::)\b\w+/g));
}

/** For each name that a module passes on with `use`, the child that it comes from. */
function sources(text) {
  const uses = [...text.matchAll(/^(?:pub(?:\(crate\))? )?use (\w+)::([^;]+);/gm)];
  return new Map(uses.flatMap(([, child, names]) => (names.match(/\w+/g) ?? []).map((name) => [name, child])));
}

test("each layer uses only those above it in the architecture's table", () => {
  const [table] = /^\| Place in `src\/`.*?\n\n/ms.exec(readFileSync("docs/architecture.md", "utf8"));
  const layers = table.match(/^\| `[^|]*/gm).flatMap((places) => places.match(/(?<=`)\w+/g));
  const exported = sources(code("lib.rs"));
  for (const path of files) {
    const own = layers.indexOf(moduleOf(path).split("/")[0]);
    assert.ok(own >= 0, `${path} is in no layer`);
    // `scenario::files` was released, so it still leads to the layer that reads files.
    for (const name of namesAfter("crate", code(path).replace("pub use crate::files;", ""))) {
      const used = layers.indexOf(exported.get(name) ?? name);
      assert.ok(used >= 0 && used <= own, `${path} uses ${name}`);
    }
  }
});

test("the files of a folder use each other in no circle", () => {
  const uses = new Map();
  for (const path of files) {
    const folder = dirname(moduleOf(path));
    const parent = files.find((other) => moduleOf(other) === folder);
    if (!parent) continue;
    const passedOn = sources(code(parent));
    const names = namesAfter(`(?:super|crate::${folder.replaceAll("/", "::")})`, code(path));
    const siblings = names.map((name) => `${folder}/${passedOn.get(name) ?? name}`);
    uses.set(moduleOf(path), new Set(siblings.filter((sibling) => sibling !== moduleOf(path))));
  }
  assert.ok(uses.get("leader/scoring").has("leader/restore"));
  const visit = (trail) => {
    for (const next of uses.get(trail.at(-1)) ?? []) {
      assert.ok(!trail.includes(next), `${[...trail, basename(next)].join(" → ")}`);
      visit([...trail, next]);
    }
  };
  for (const start of uses.keys()) visit([start]);
});
