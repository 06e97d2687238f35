// The npm package, installed outside the checkout.
import assert from "node:assert/strict";
import { execFileSync, spawn, spawnSync } from "node:child_process";
import { once } from "node:events";
import { cpSync, mkdirSync, mkdtempSync, readFileSync, rmSync, writeFileSync } from "node:fs";
import { tmpdir } from "node:os";
import { join, resolve } from "node:path";
import { after, before, test } from "node:test";
import { commitment, compareSelection, solve } from "../../node/solver.mjs";
import { preset } from "../examples.mjs";
import { blocks, PAGES } from "../manual.mjs";

const scratch = mkdtempSync(join(tmpdir(), "stackelberg-"));
const project = join(scratch, "project");
const command = join(project, "node_modules/.bin/stackelberg-playground");
const run = (folder, program, ...flags) => execFileSync(program, flags, { cwd: folder, encoding: "utf8" });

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
  const server = spawn(command, ["--port", "0"]);
  context.after(() => server.kill());
  const [address] = /http:\S+/.exec(await once(server.stdout, "data"));
  assert.match(await (await fetch(address)).text(), /<stackelberg-playground page>/);
  assert.equal((await fetch(`${address}stackelberg-playground.js`)).status, 200);
  assert.equal((await fetch(`${address}paper.html`)).status, 200);
  assert.equal((await fetch(`${address}licences.txt`)).status, 200);
  assert.equal((await fetch(`${address}..%2fnode/serve.mjs`)).status, 404);
});

const solveBy = (flags, input = "") =>
  spawnSync(command, ["solve", ...flags], { cwd: project, input, encoding: "utf8" });

test("the command solves a file or its standard input, of every kind of game", () => {
  const [duopoly, textbook, plans] = ["duopoly", "textbook", "counterexample"].map(preset);
  writeFileSync(join(project, "game.json"), JSON.stringify(duopoly));
  for (const [flags, piped, expected] of [
    [["game.json"], undefined, solve(duopoly)],
    [[], duopoly, solve(duopoly)],
    [["-"], textbook, commitment(textbook.game.payoffs)],
    [[], plans, compareSelection(plans)],
  ]) {
    const { status, stdout, stderr } = solveBy(flags, JSON.stringify(piped));
    assert.deepEqual([status, stderr, JSON.parse(stdout)], [0, "", JSON.parse(JSON.stringify(expected))]);
  }
});

test("the command says what it assumed about a bare table", () => {
  const { status, stderr } = solveBy([], "(3, 3) (0, 5)\n(5, 0) (1, 1)");
  assert.equal(status, 0);
  assert.match(stderr, /subsidy game with rationality 1 and budget 1/);
});

test("the command exits with an error's message, and prints nothing else", () => {
  for (const [flags, input, message] of [
    [["missing.json"], "", /^missing.json could not be read: there is no such file\n$/],
    [[], '{"version": 1, "game": {"kind": "poker"}}', /^game.kind: .*subsidy.*\n$/],
    [[], '{"kind": "subsidy"}', /bare game, so write {"version": 1, "game": …}/],
    [[], "", /^the file is empty\n$/],
    [["a.json", "b.json"], "", /^solve takes one file/],
    [["--fast"], "", /--fast/],
  ]) {
    const { status, stdout, stderr } = solveBy(flags, input);
    assert.deepEqual([status, stdout], [1, ""]);
    assert.match(stderr, message);
  }
});

test("the manual's Python prints what it says", { skip: Boolean(spawnSync("python3", ["-V"]).error) }, () => {
  const [code] = blocks("docs/api.md", "python");
  assert.equal(run(project, "python3", "-c", code), `${/# (.*)\n$/.exec(code)[1]}\n`);
});
