import { html } from "lit";
import type { Axis } from "#wasm";
import type { RunPoint } from "../../engine/run-job";
import type { Answer } from "../../engine/task";
import type { Figure } from "../../plot/figure";
import type { Series } from "../../plot/figures";
import { barFigure, lineFigure } from "../../plot/figures";
import { seriesInk } from "../../plot/palette";
import { at, spaced } from "../../state/scenario";
import { largest, rounded } from "../../ui/format";
import type { Outcome } from "../continuous/outcome";
import type { ContinuousParts, Scene } from "../continuous/parts";
import { table } from "../editor";
import type { PlotPicture, Plotted } from "../pictures";
import { gameSlider } from "../sliders";
import { firmNames, firmsGrid, type Insurance, weightsGrid } from "./grids";
import { networkFigure } from "./network";
import { MOST_COLOURED, protectionFigure } from "./protection";

const COVER_SHARES = spaced(0, 1, 41);

export const parts: ContinuousParts<Insurance> = {
  words: ({ game }) => ({
    objective: "the insurer’s profit",
    incentives: "plans",
    sides: { leader: "insurer", followers: "firms" },
    terms: "A firm pays its premium, and gets its cover if it is attacked.",
    constraint: "Largest loss from buying",
    doing: () => "Offering these plans",
    violation: (constraints) => {
      const worst = largest(constraints);
      return `${firmNames(game)[constraints.indexOf(worst)]} would be ${rounded(worst, 2)} better off without its plan, at the same protection`;
    },
  }),
  sliders: ({ game }) => [
    gameSlider(game, "Risk aversion γ", "riskAversion", { from: 0, to: 1, step: 0.01 }),
    gameSlider(game, "Attack bias v", "attackBias"),
  ],
  editor: (store) => ({
    tables: html`<div class="matrices">${[firmsGrid, weightsGrid].map((model) => table(store, model(store.scenario.game)))}</div>`,
  }),
  strategyLength: ({ game }) => 2 * game.losses.length,
  strategyLayouts({ scenario }) {
    const names = firmNames(scenario.game);
    return [
      {
        label: "Plans",
        rows: { names },
        columns: { names: ["Cover", "Premium"] },
        entry: (firm, column) => column * names.length + firm,
      },
    ];
  },
  entryName: ({ game }, entry) =>
    `${entry < game.losses.length ? "cover" : "premium"} for ${firmNames(game)[entry % game.losses.length]}`,
  amount: "amount",
  variableNames: ({ game }) => firmNames(game).map((name) => `${name}: protection`),
  followerNames: ({ game }) => firmNames(game),
  constraintName: ({ game }, firm) => `${firmNames(game)[firm]} accepts`,
  picture: ({ outcome }) => ({ figure: protectionFigure(outcome) }),
  morePlots,
};

function morePlots({ queries, outcome }: Scene<Insurance>): PlotPicture[] {
  const { scenario, before, now } = outcome;
  const network = (name: string, about: string, point: RunPoint): PlotPicture => {
    const top = (): number => largest([before, now].flatMap(({ profile }) => profile.flat()));
    return { name, about, plot: () => ({ figure: networkFigure(about, scenario.game, point, top()) }) };
  };
  const cover = (): Plotted => {
    const answer = queries.ask("respondToCover", scenario, COVER_SHARES);
    return answer.failed ? {} : { figure: moralHazard(answer), lagging: !answer.fresh };
  };
  return [
    network("network-before", "The firms before", before),
    network("network", "The firms now", now),
    { name: "gains", about: "Each firm’s gain from buying", plot: () => ({ figure: gainsFigure(outcome) }) },
    { name: "cover", about: "Protection as cover rises", plot: cover },
  ];
}

function gainsFigure({ scenario: { game }, now }: Outcome<Insurance>): Figure {
  const negligible = 1e-7 * largest(game.losses);
  const gains = (now.details.gain ?? []).map((gain) => (Math.abs(gain) < negligible ? 0 : gain));
  // A minimum range keeps a gain that is nearly 0 from filling the plot.
  const extent = 1.05 * largest(gains.map(Math.abs), 0.05 * largest(game.losses));
  const gainAxis: Axis = { label: "Gain, at the same protection", range: [-extent, extent] };
  const gainBars: Series = { name: "Gain", ink: "green", values: gains };
  const note = gains.every((gain) => Math.abs(gain) < 0.01 * extent)
    ? "Every gain is about 0: at the protection that it now buys, each firm does as well with its plan as without."
    : undefined;
  return barFigure("Each firm’s gain from buying", "Firm", firmNames(game), gainAxis, [gainBars], { note });
}

function moralHazard({ value: responses, inputs }: Answer<"respondToCover">): Figure | undefined {
  if (!responses || !inputs) return undefined;
  const names = firmNames((inputs[0] as Insurance).game);
  const along = (pick: (protection: number[]) => number): number[] =>
    responses.map(({ profile, converged }) => (converged ? pick(profile.flat()) : Number.NaN));
  const firms = (names.length > MOST_COLOURED ? [] : names).map((name, firm) => ({
    name,
    ink: seriesInk(firm),
    values: along((protection) => at(protection, firm)),
  }));
  const sums = along((protection) => protection.reduce((sum, each) => sum + each, 0));
  const total: Series = { name: "All firms", ink: "text", width: 2.5, values: sums };
  const note = responses.every(({ converged }) => converged)
    ? undefined
    : "There is a gap where the firms did not settle.";
  return lineFigure(
    "Protection as cover rises",
    { label: "Share of every loss that is covered", range: [0, 1] },
    { label: "Protection", include: 0 },
    COVER_SHARES,
    [total, ...firms],
    { note },
  );
}
