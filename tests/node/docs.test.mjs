// The manual's examples and links.
import assert from "node:assert/strict";
import { execFileSync } from "node:child_process";
import { existsSync, mkdtempSync, rmSync } from "node:fs";
import { tmpdir } from "node:os";
import { dirname, join } from "node:path";
import { test } from "node:test";
import { checkScenario, commitment, importGame, solve } from "../../node/solver.mjs";
import { blocks, PAGES, read } from "../manual.mjs";

const gameIn = (text) => importGame(Buffer.from(text), "").game;

test("each example scenario is solved", () => {
  for (const page of ["docs/format.md", "docs/formulas.md"]) {
    const { feasible, regret } = solve(JSON.parse(blocks(page, "json")[0]));
    assert.ok(feasible && regret < 1e-6, page);
  }
  const { pure, strong } = commitment(checkScenario(JSON.parse(blocks("docs/games.md", "json")[0])).game.payoffs);
  assert.ok(read("docs/games.md").includes(`${pure.value} by committing to a row, and ${strong.value} by`));
});

test("the tutorial's matrix gives the tutorial's figures", () => {
  const game = { ...gameIn(blocks("docs/tutorial.md", "text")[0]), budget: 3, rationality: 1.5 };
  const { baseline, objective } = solve({ version: 1, game });
  const run = solve({ version: 1, game, solver: { method: "gradient" } });
  const [before, best, stalled] = [baseline.objective, objective, run.objective].map((value) =>
    Number(value.toPrecision(3)),
  );
  for (const figures of [`from ${before} to ${best},`, `ends at ${stalled}.`])
    assert.ok(read("docs/tutorial.md").includes(figures), figures);
});

test("the study's example prints the published means, and writes its runs", (context) => {
  const out = mkdtempSync(join(tmpdir(), "study-"));
  context.after(() => rmSync(out, { recursive: true }));
  const flags = /ARGS="(.*)"/.exec(blocks("docs/study.md", "sh")[0])[1].split(" ");
  const printed = execFileSync("node", ["scripts/reproduce.mjs", ...flags, "--out", out], { stdio: "pipe" }).toString();
  assert.match(printed, /published/i);
  assert.equal(read(join(out, "insurance.csv")).match(/^insurance,10,(search|gradient),/gm).length, 4);
});

test("the three layouts give one game", () => {
  const games = blocks("docs/files.md", "csv").map(gameIn);
  assert.deepEqual(games, [games[0], games[0], games[0]]);
  assert.deepEqual(gameIn(blocks("docs/files.md", "text")[0]).payoffs.flat(2), [3, 0, 5, 1, 3, 5, 0, 1]);
});

test("each link leads to a file, and to a heading in it", () => {
  const anchor = (heading) =>
    heading
      .toLowerCase()
      .replace(/[^\w -]/g, "")
      .trim()
      .replaceAll(" ", "-");
  for (const page of PAGES)
    for (const [link, path, heading] of read(page).matchAll(/]\((?!http)([^)#]*)#?([^)]*)\)/g)) {
      const target = path ? join(dirname(page), path) : page;
      assert.ok(existsSync(target), `${link} in ${page}`);
      if (heading)
        assert.ok(
          read(target)
            .match(/^#+ .*/gm)
            .map(anchor)
            .includes(heading),
          `${link} in ${page}`,
        );
    }
});
