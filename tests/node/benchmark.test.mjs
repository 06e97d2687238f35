import assert from "node:assert/strict";
import { spawnSync } from "node:child_process";
import { mkdtempSync, readFileSync, rmSync } from "node:fs";
import { tmpdir } from "node:os";
import { join } from "node:path";
import { test } from "node:test";
import { PageStudy, paperInstance } from "../../node/solver.mjs";
import { checkLesson } from "./support.mjs";

/** One method's means in the lab's first example, at one risk aversion. */
function means(method, riskAversion, steps) {
  const study = new PageStudy("insurance", { seeds: 4, sweep: [riskAversion], methods: [method], steps });
  for (let job = 0; job < study.jobs; job++) {
    let finding;
    while (!finding) finding = study.work(job, 1000);
    study.record(job, finding);
  }
  return study.report().means[0];
}

const refusals = (size) => new PageStudy("subsidy", { size }).report().plan.refusals;

checkLesson("benchmark", [
  () => {
    const { claimed, objective } = means("reformulation", 0.1);
    return [claimed[0], objective[0], means("search", 0.1).objective[0]];
  },
  () => {
    const runs = [means("gradient", 0.5), means("gradient", 0.5, 200), means("trust-region", 0.5, 200)];
    return [...runs.map(({ objective }) => objective[0]), 2 * paperInstance("insurance", 1).game.losses.length];
  },
  () => {
    assert.deepEqual(
      refusals(10).map(([method]) => method),
      ["slsqp", "trust-region"],
    );
    const size = [9, 8, 7, 6, 5, 4, 3, 2].find((each) => refusals(each).length === 0);
    return [paperInstance("subsidy", 1).game.payoffs.flat(3).length, size, 3 * size ** 3];
  },
]);

const reproduce = (...flags) => spawnSync(process.execPath, ["scripts/reproduce.mjs", ...flags], { encoding: "utf8" });

test("the study runs without a browser, and writes every run", (context) => {
  const out = mkdtempSync(join(tmpdir(), "study-"));
  context.after(() => rmSync(out, { recursive: true }));
  const { status, stdout } = reproduce(
    ..."--games insurance --seeds 4 --sweep 0.5 --methods gradient --out".split(" "),
    out,
  );
  assert.equal(status, 0);
  assert.match(stdout, new RegExp(`gradient .* ${means("gradient", 0.5).objective[0].toFixed(3)} .* 118\\.090`));
  assert.equal(readFileSync(join(out, "insurance.csv"), "utf8").match(/^insurance,10,gradient,/gm).length, 4);
});

test("a bad flag is named", () => {
  const { status, stderr } = reproduce("--seeds", "many");
  assert.equal(status, 1);
  assert.match(stderr, /^study\.seeds: /);
});
