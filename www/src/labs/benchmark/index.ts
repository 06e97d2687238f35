import { html } from "lit";
import { PAPER, PAPER_GAMES, studyExample } from "../../state/paper";
import type { Lab } from "../lab";
import lesson from "./lesson.json";
import "./lab";

export const benchmark: Lab = {
  name: "Benchmark",
  intro: "Rerun the paper’s experiments: each method picks a strategy, and the same followers test it.",
  view: (store) => html`<sp-benchmark-lab .store=${store} .scenario=${store.scenario}></sp-benchmark-lab>`,
  lesson,
  examples: PAPER_GAMES.map((game) => ({ title: PAPER[game].study.title, make: () => studyExample(game) })),
};
