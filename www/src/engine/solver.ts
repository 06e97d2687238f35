// The wasm's functions and classes, each with what it is doing if it crashes. Import them from here, not from "#wasm".

import * as wasm from "#wasm";
import { guard } from "./crash";

export const checkConditions = guard(wasm.checkConditions, "checking the gradient");
export const checkScenario = guard(wasm.checkScenario, "checking the game");
export const compareSelection = guard(wasm.compareSelection, "comparing the plans");
export const exportNfg = guard(wasm.exportNfg, "writing a file");
export const fromLink = guard(wasm.fromLink, "reading a link");
export const importGame = guard(wasm.importGame, "reading a file");
export const paperInstance = guard(wasm.paperInstance, "building the paper’s game");
export const score = guard(wasm.score, "scoring a strategy");
export const toLink = guard(wasm.toLink, "writing a link");
export const variant = guard(wasm.variant, "making a student’s game");
export const PageChart = guard(wasm.PageChart, "drawing a plot");
export const PageFlow = guard(wasm.PageFlow, "working out the flow");
export const PageFormula = guard(wasm.PageFormula, "working on the formulas");
export const PageMarker = guard(wasm.PageMarker, "marking");
export const PageMatrix = guard(wasm.PageMatrix, "working on the matrices");
export const PageModel = guard(wasm.PageModel, "working out the followers’ response");
export const PagePeaks = guard(wasm.PagePeaks, "looking for the best mix");
export const PageScenario = guard(wasm.PageScenario, "checking the game");
export const PageStep = guard(wasm.PageStep, "opening a step");
export const PageStudy = guard(wasm.PageStudy, "working on the study");
export const PageTable = guard(wasm.PageTable, "reading or writing a table");
export const Run = guard(wasm.Run, "solving the game");

export type PageModel = wasm.PageModel;
export type PageStudy = wasm.PageStudy;
export type Run = wasm.Run;

/** Frees a wasm object after `work`. */
export function withFreed<Held extends { free(): void }, T>(held: Held, work: (held: Held) => T): T {
  try {
    return work(held);
  } finally {
    held.free();
  }
}

/** As `withFreed`, for a job that may be abandoned on the way. */
export function* holding<Held extends { free(): void }, Item, End, Order>(
  held: Held,
  work: (held: Held) => Generator<Item, End, Order>,
): Generator<Item, End, Order> {
  try {
    return yield* work(held);
  } finally {
    held.free();
  }
}
