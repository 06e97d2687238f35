// Which of a follower's tied replies are drawn as an area.
import assert from "node:assert/strict";
import { test } from "node:test";
import { PageFormula } from "../../node/solver.mjs";
import { copier } from "../examples.mjs";
import { pageModule } from "./support.mjs";

const { replyAreas } = await pageModule("labs/formula/reply-areas");

/** The leader sets t from 0 to 4, and the follower x from 0 to 4. */
function drawn(maximize, integer = false) {
  const leader = { variables: [{ name: "t", min: 0, max: 4, integer }], maximize: "x - t" };
  const scenario = copier(leader, { variables: [{ name: "x", min: 0, max: 4 }], maximize });
  return replyAreas(PageFormula.diagram(scenario, []).replies);
}

/** By the shoelace formula. */
const sizeOf = (outline) =>
  Math.abs(outline.reduce((sum, [x, y], k) => sum + x * outline.at(k - 1)[1] - y * outline.at(k - 1)[0], 0)) / 2;

for (const [tie, maximize, sizes] of [
  ["always", "0 x", [16]],
  ["above the leader's choice", "min(x - t, 0)", [8]],
  ["in two ranges apart", "if(abs(x - 2) >= 1, 1, 0)", [4, 4]],
])
  test(`a follower who is indifferent ${tie} fills an area`, () => {
    const found = drawn(maximize).areas.map(sizeOf);
    assert.deepEqual(
      found.map((size) => size.toFixed(1)),
      sizes.map((size) => size.toFixed(1)),
    );
  });

test("a tie at one choice, or at whole numbers, stays a line", () => {
  assert.deepEqual(drawn("(3 - t) x"), { areas: [], alone: [[3, 0, 4]] });
  assert.deepEqual(drawn("0 x", true), { areas: [], alone: [0, 1, 2, 3, 4].map((t) => [t, 0, 4]) });
});
