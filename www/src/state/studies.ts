// What the lab "Benchmark" opens on for each game.

import type { PaperGame, StudySettings } from "#wasm";

/** Parts of the paper's study that take about ten seconds on two cores. */
export const SHORT_STUDIES: Record<PaperGame, { title: string; study: StudySettings }> = {
  insurance: { title: "The insurance study, in brief", study: { seeds: 4 } },
  subsidy: { title: "The subsidy study, in brief", study: { seeds: 1 } },
  security: { title: "The patrol study, in brief", study: { seeds: 1, sweep: [0.2, 1], steps: 2000 } },
};

export const PAPER_GAMES = Object.keys(SHORT_STUDIES) as PaperGame[];
