import { html, nothing } from "lit";
import { PageMarker } from "../../engine/solver";
import { at, locked } from "../../state/scenario";
import { rounded, withoutNoise } from "../../ui/format";
import { sliderAround } from "../../ui/number-field";
import { type Content, note, pending } from "../../ui/parts";
import type { ContinuousParts, Scene } from "../continuous/parts";
import { outcomePicture } from "../pictures";
import { parameterSliders } from "../sliders";
import { comparisonNotes, comparisonSwitches, comparisons, outcomesOf } from "./comparisons";
import { hasStages } from "./order";
import { picture, plotsOfGame } from "./pictures";
import { playersEditor } from "./players";
import {
  type FormulaScenario,
  leaderVariables,
  members,
  minimizes,
  playerName,
  variableNames,
  variablesOf,
  within,
} from "./players-of";
import { numbersOf, outcomeTable, quantities } from "./quantities";
import { boundsText, pricesText, wordingOf } from "./words";

/** A slider for a number of followers goes at least this far. */
const USUAL_COUNT = 20;

const TIES =
  "Each player foresees the later replies. One who is indifferent does what suits those who moved just before it.";

function wholeOutcome(scene: Scene<FormulaScenario>): Content {
  const [{ scenario, now, noChoice }, compared] = [scene.outcome, comparisons(scene)];
  if (noChoice) return nothing;
  const fresh = !compared.atOnce?.working && !compared.joint?.working;
  return [
    pending({ fresh }, outcomeTable(scenario.game, outcomesOf(scene), scene.outcome.noise?.strategy)),
    note(now.settled ? `${pricesText(now)} ${boundsText(scenario.game, now)}`.trim() : ""),
    note(hasStages(scenario.game) ? TIES : ""),
    comparisonNotes(compared),
  ];
}

export const parts: ContinuousParts<FormulaScenario> = {
  words: ({ game }) => wordingOf(game),
  sliders: ({ game }) =>
    parameterSliders(game).map((slider) =>
      game.followers.some(({ count }) => count === slider.label)
        ? {
            ...slider,
            whole: true,
            range: { from: 1, to: Math.max(USUAL_COUNT, slider.range.to), step: 1, follows: true },
          }
        : slider,
    ),
  editor(store) {
    const { scenario } = store;
    const hint = html`<p class="note hint screen-only">Use + − × ÷ ^, exp, ln, sqrt, abs, min, max, sin, cos, normcdf, normpdf and if(a > b, x, y). A new name, in a formula or a bound, can be made a slider.</p>`;
    return {
      switches: comparisonSwitches(store),
      tables: [playersEditor(store), locked(scenario, "game") ? nothing : hint],
    };
  },
  strategyLength: ({ game }) => game.leader?.variables.length ?? 0,
  idleStrategy: ({ game }) => leaderVariables(game).map((variable) => within(variable, 0)),
  asAllowed({ game }, row, typed) {
    const { min = typed, max = typed } = at(leaderVariables(game), row);
    const bound = Math.min(max, Math.max(min, typed));
    return PageMarker.isRounding(typed, bound) ? bound : typed;
  },
  strategyLayouts: ({ scenario }) => [
    {
      label: "The leader’s variables",
      rows: { names: variableNames(leaderVariables(scenario.game)) },
      columns: { names: ["Value"] },
      entry: (row) => row,
    },
  ],
  entryName: ({ game }, entry) => at(game.leader?.variables, entry).name,
  amount: "value",
  variableNames: ({ game }) => variablesOf(members(game)),
  followerNames: ({ game }) => members(game).map(({ name }) => name),
  constraintName: (_, index) => `constraint ${index + 1}`,
  picture,
  morePlots: (scene) => plotsOfGame(scene, true),
  otherPictures: (scene) => [...plotsOfGame(scene, false), outcomePicture(() => wholeOutcome(scene))],
  numbers: ({ outcome: { scenario, now } }) => numbersOf(scenario.game, now),
  entryRange({ game }, entry, value) {
    const { min, max, integer } = at(leaderVariables(game), entry);
    const { from, to, follows } = sliderAround(value);
    const [low, high] = [min ?? Math.min(from, (max ?? to) - 1), max ?? Math.max(to, (min ?? from) + 1)];
    const step = integer ? 1 : sliderAround((high - low) / 4).step;
    return { from: low, to: high, step, follows: follows && (min === undefined || max === undefined) };
  },
  // The stylesheet shows the second in place of the first while the players' editor has an error.
  statusLine(scene, usual) {
    const [nash, { scenario, now, noise }] = [comparisons(scene).atOnce?.value, scene.outcome];
    const [first, atOnce] = [now.objective, nash?.payoffs[0]].map((value = 0) =>
      rounded(withoutNoise(value, noise?.objective)),
    );
    const compared =
      nash?.converged && scenario.game.leader
        ? ` Moving at once, ${playerName(scenario.game.leader?.name, 0)} would ${first === atOnce ? "also " : ""}${minimizes(scenario.game) ? "pay" : "earn"} ${atOnce}.`
        : "";
    return html`<span class="usual">${usual}${compared}</span><span class="unfinished">This answer uses the formula as it was before its error.</span>`;
  },
  below: wholeOutcome,
  outcomes: outcomesOf,
  quantities: ({ game }, outcomes) => quantities(game, outcomes),
};
