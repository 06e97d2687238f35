// The three games of the paper's experiments.

import type { PaperGame, Scenario, StudySettings } from "#wasm";
import { paperInstance } from "../engine/solver";

interface Experiment {
  name: string;
  /** The size of the paper's instances, in words. */
  instance: string;
  /** Of the published runs. */
  firstSeed: number;
  /** What the study calls the game's size, the number that it sweeps, and the objective. */
  size: string;
  sweep: string;
  objective: string;
  /** A part of the study that takes about ten seconds on two cores. */
  study: { title: string; settings: StudySettings };
}

export const PAPER: Record<PaperGame, Experiment> = {
  insurance: {
    name: "Insurance",
    instance: "10 firms",
    firstSeed: 1,
    size: "Firms",
    sweep: "Risk aversion",
    objective: "Profit",
    study: { title: "The insurance study, in brief", settings: { seeds: 4 } },
  },
  subsidy: {
    name: "Subsidies",
    instance: "3 followers, 10 actions each",
    firstSeed: 1,
    size: "Actions per follower",
    sweep: "Budget",
    objective: "Welfare",
    study: { title: "The subsidy study, in brief", settings: { seeds: 1 } },
  },
  security: {
    name: "Patrols",
    instance: "5 teams, 100 targets",
    firstSeed: 31,
    size: "Targets",
    sweep: "Budget",
    objective: "Park’s payoff",
    study: { title: "The patrol study, in brief", settings: { seeds: 1, sweep: [0.2, 1], steps: 2000 } },
  },
};

export const PAPER_GAMES = Object.keys(PAPER) as PaperGame[];

export const isPaperGame = (lab: string): lab is PaperGame => lab in PAPER;

export const paperTitle = (game: PaperGame): string => `The paper’s size: ${PAPER[game].instance}`;

export function paperExample(game: PaperGame, seed = PAPER[game].firstSeed): Scenario {
  return { ...paperInstance(game, seed), title: paperTitle(game) };
}

export function studyExample(game: PaperGame): Scenario {
  const { title, settings } = PAPER[game].study;
  return { ...paperExample(game), title, view: { lab: "benchmark", study: settings } };
}
