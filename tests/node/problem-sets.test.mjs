// The ready problem sets, against answers worked out by hand, in every variant that a teacher is shown.
import assert from "node:assert/strict";
import { readFileSync } from "node:fs";
import { test } from "node:test";
import { checkScenario, mark, PageMarker, toLink, variant } from "../../node/solver.mjs";
import { example } from "./support.mjs";

const BY_HAND = {
  duopoly: ({ a, c }) => [(a - c - 20) / 2, (a - c) / 2, (a + 3 * c) / 4, (a - c) ** 2 / 9, 2],
  commitment: () => [2, -2, -1, 1 / 4, -1 / 4],
  selection: ({ C, ε }) => [3, 1, 0, 2, (2 * C - 3 * ε) / 3],
};

for (const [name, answers] of Object.entries(BY_HAND)) {
  const { example: game, title, view } = JSON.parse(readFileSync(`www/src/labs/exercise/sets/${name}.json`, "utf8"));
  const exercise = checkScenario({ ...example(game), title, view: { ...view, exercise: true } });

  test(`${name}: each variant has one proved answer to each question`, () => {
    for (const numbers of PageMarker.variants(exercise)[1]) {
      for (const [k, { right, ...rest }] of PageMarker.key(exercise, numbers).entries()) {
        const [wanted, place] = [answers(numbers)[k], `question ${k + 1} at ${JSON.stringify(numbers)}`];
        assert.deepEqual(rest, { others: [], proved: true, blunt: false }, place);
        assert.ok(Math.abs(right[0] - wanted) <= 1e-5 * Math.abs(wanted), `${place}: ${right}`);
      }
    }
  });

  test(`${name}: answers rounded to three figures get full marks`, () => {
    const own = variant(exercise, "Ann Lee");
    const typed = answers(own.game.parameters).map((value) => String(Number(value.toPrecision(3))));
    const [{ score }] = mark(exercise, [toLink({ ...own, view: { ...own.view, student: "Ann Lee", answers: typed } })]);
    assert.equal(score, 1);
  });
}
