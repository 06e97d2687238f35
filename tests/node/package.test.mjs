// The npm package, installed outside the checkout.
import assert from "node:assert/strict";
import { execFileSync, spawn } from "node:child_process";
import { once } from "node:events";
import { cpSync, mkdirSync, mkdtempSync, readFileSync, rmSync, writeFileSync } from "node:fs";
import { tmpdir } from "node:os";
import { join, resolve } from "node:path";
import { after, before, test } from "node:test";
import { blocks, PAGES } from "../manual.mjs";

const scratch = mkdtempSync(join(tmpdir(), "stackelberg-"));
const project = join(scratch, "project");
const run = (folder, command, ...flags) => execFileSync(command, flags, { cwd: folder, encoding: "utf8" });

before(() => {
  // A copy without the `prepare` script packs what is built, in place of building it again.
  const { scripts: _, ...manifest } = JSON.parse(readFileSync("package.json", "utf8"));
  for (const name of manifest.files) cpSync(name, join(scratch, "source", name), { recursive: true });
  writeFileSync(join(scratch, "source/package.json"), JSON.stringify(manifest));
  const tarball = run(scratch, "npm", "pack", "--silent", "./source").trim();
  mkdirSync(project);
  writeFileSync(join(project, "package.json"), '{ "type": "module" }');
  run(project, "npm", "install", "--offline", "--silent", join(scratch, tarball));
});
after(() => rmSync(scratch, { recursive: true }));

test("the docs' JavaScript examples print what they say", () => {
  const examples = PAGES.flatMap((page) => blocks(page, "js"));
  assert.equal(examples.length, 6);
  for (const code of examples) {
    writeFileSync(join(project, "example.js"), code);
    const [closingComments] = /(^\/\/ .*\n)+(?!.|\n)/m.exec(code);
    assert.equal(run(project, "node", "example.js"), closingComments.replace(/^\/\/ /gm, ""));
  }
});

test("the solver and the element have real types", () => {
  const code = `
    import { paperInstance, solve } from "stackelberg-playground";
    import "stackelberg-playground/element";
    const objective: number = solve(paperInstance("subsidy", 1)).objective;
    // @ts-expect-error
    const text: string = solve(paperInstance("subsidy", 1)).objective;
    // @ts-expect-error
    solve({ version: 1, game: { kind: "subsidy" } });
    document.createElement("stackelberg-playground").scenario = paperInstance("insurance", objective);`;
  writeFileSync(join(project, "typed.ts"), code);
  assert.equal(
    run(
      project,
      resolve("node_modules/.bin/tsc"),
      "--noEmit",
      "--strict",
      "--module",
      "nodenext",
      "--lib",
      "esnext,dom",
      "typed.ts",
    ),
    "",
  );
  assert.doesNotMatch(readFileSync("pkg/stackelberg.d.ts", "utf8").split("export type InitInput")[0], /: any\b/);
});

test("the solver's types need no DOM, and typed arrays stand for lists", () => {
  const code = `
    import { equilibria, solve } from "stackelberg-playground";
    const player = (name: string) => ({ variables: [{ name, min: 0, max: 9 }], maximize: name });
    const { strategy } = solve({ version: 1, game: { kind: "formula", leader: player("t"), followers: [player("q")] }, solver: { method: "initial", start: Float64Array.of(7) } });
    const row = (a: number, b: number) => Int8Array.of(a, b);
    const { profiles } = equilibria([[row(1, 0), row(0, 1)], [row(1, 0), row(0, 1)]]);
    if (strategy[0] !== 7 || profiles.length !== 3) throw new Error("typed arrays were misread");`;
  writeFileSync(join(project, "plain.ts"), code);
  const flags = ["--strict", "--module", "nodenext", "--lib", "es2020", "--skipLibCheck", "false", "plain.ts"];
  assert.equal(run(project, resolve("node_modules/.bin/tsc"), ...flags), "");
  run(project, "node", "plain.js");
});

test("the package carries the notices of the code inside it", () => {
  for (const file of ["dist/licences.txt", "pkg/licences.txt", "dist/standalone.html"]) {
    const text = readFileSync(join(project, "node_modules/stackelberg-playground", file), "utf8");
    for (const name of ["nalgebra", "basin", "lit-html", "temml", "fflate"])
      assert.match(text, new RegExp(`^== .*${name} \\d`, "m"));
  }
});

test("the command serves the page, and nothing outside it", async (context) => {
  const server = spawn(join(project, "node_modules/.bin/stackelberg-playground"), ["--port", "0"]);
  context.after(() => server.kill());
  const [address] = /http:\S+/.exec(await once(server.stdout, "data"));
  assert.match(await (await fetch(address)).text(), /<stackelberg-playground page>/);
  assert.equal((await fetch(`${address}stackelberg-playground.js`)).status, 200);
  assert.equal((await fetch(`${address}licences.txt`)).status, 200);
  assert.equal((await fetch(`${address}..%2fnode/serve.mjs`)).status, 404);
});
