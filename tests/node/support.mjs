import assert from "node:assert/strict";
import { readFileSync } from "node:fs";
import { resolve } from "node:path";
import { test } from "node:test";
import { runnerImport } from "vite";
import { preset } from "../examples.mjs";

const readJson = (path) => JSON.parse(readFileSync(path, "utf8"));

/** One of the page's modules, on the solver that Node has. */
export async function pageModule(path) {
  const alias = { "#wasm": resolve("node/solver.mjs") };
  return (await runnerImport(resolve(`www/src/${path}.ts`), { resolve: { alias } })).module;
}

/** One of the labs' examples, with some of its game's fields and its settings replaced. */
export function example(name, game = {}, solver = {}) {
  const scenario = preset(name);
  return { ...scenario, game: { ...scenario.game, ...game }, solver: { ...scenario.solver, ...solver } };
}

/** Each of `workings` computes every number in one answer, in order. They must round to what is printed. */
export function checkLesson(lab, workings, file = "lesson") {
  const { questions } = readJson(`www/src/labs/${lab}/${file}.json`);
  assert.deepEqual([questions.length, workings.length], [3, 3]);
  questions.forEach(({ answer }, k) => {
    test(`${lab} ${file}, answer ${k + 1}`, () => {
      const printed = (answer.match(/−?\d+(,\d{3})*(\.\d+)?/g) ?? []).map((text) =>
        text.replace("−", "-").replaceAll(",", ""),
      );
      const computed = workings[k]().map((value, at) =>
        value.toFixed(printed[at]?.split(".")[1]?.length ?? 0).replace(/^-(?=[0.]+$)/, ""),
      );
      assert.deepEqual(computed, printed);
    });
  });
}
