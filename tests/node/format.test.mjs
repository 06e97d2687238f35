// What users stored with format version 1 must open whole in every release.
import assert from "node:assert/strict";
import { readFileSync } from "node:fs";
import { test } from "node:test";
import { fromLink, importGame } from "../../node/solver.mjs";

const fixture = (name) => readFileSync(`tests/fixtures/version-1/${name}`);

test("a saved file and a saved link hold the same scenario, unchanged", () => {
  const saved = JSON.parse(fixture("scenario.json"));
  assert.deepEqual(importGame(fixture("scenario.json"), "scenario.json"), saved);
  assert.deepEqual(fromLink(fixture("link.txt").toString()), saved);
});

test("saved links to the paper's instances rebuild the same games", () => {
  const games = fixture("paper-links.txt")
    .toString()
    .trim()
    .split("\n")
    .map((link) => fromLink(link).game);
  const firstDraws = [games[0].payoffs[0][0][0][0], games[1].leaderPenalties[0], games[2].losses[0]];
  assert.deepEqual(firstDraws, [2.2977936267852783, -7.5025475025177, 87.5127375125885]);
});
