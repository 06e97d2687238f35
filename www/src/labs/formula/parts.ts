import { html, nothing } from "lit";
import { explain } from "../../engine/problem";
import type { TypedOutcome } from "../../engine/tasks";
import { at, isExercise, locked } from "../../state/scenario";
import { rounded, withoutNoise } from "../../ui/format";
import { type Content, checkbox, note, pending, warning } from "../../ui/parts";
import type { ContinuousParts } from "../continuous/parts";
import { parameterSliders } from "../sliders";
import { atOnce, morePlots, picture } from "./pictures";
import { playersEditor } from "./players";
import {
  type FormulaScenario,
  leaderVariables,
  members,
  minimizes,
  namesOf,
  playerName,
  variablesOf,
  within,
} from "./players-of";
import { outcomeTable, quantities } from "./quantities";
import { asOutcome, simultaneousCautions } from "./simultaneous";
import { boundsText, pricesText, wordingOf } from "./words";

/** A slider for a number of followers goes at least this far. */
const USUAL_COUNT = 20;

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
    const compare = (on: boolean): unknown =>
      store.edit((draft) => Object.assign(draft, { view: { ...draft.view, simultaneous: on } }));
    const moves = checkbox(
      "Compare with everyone moving at once",
      scenario.view?.simultaneous ?? false,
      compare,
      locked(scenario, "sliders"),
    );
    const hint = html`<p class="note hint screen-only">Use + − × ÷ ^, exp, ln, sqrt, abs, min, max, sin, cos and if(a > b, x, y). A new name, in a formula or a bound, can be made a slider.</p>`;
    return {
      switches: isExercise(scenario) || leaderVariables(scenario.game).length === 0 ? nothing : moves,
      tables: [playersEditor(store), locked(scenario, "game") ? nothing : hint],
    };
  },
  strategyLength: ({ game }) => game.leader?.variables.length ?? 0,
  idleStrategy: ({ game }) => leaderVariables(game).map((variable) => within(variable, 0)),
  strategyLayouts: ({ scenario }) => [
    {
      label: "The leader’s variables",
      rows: { names: namesOf(leaderVariables(scenario.game)) },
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
  morePlots,
  // The stylesheet shows the second in place of the first while the players' editor has an error.
  statusLine(scene, usual) {
    const [nash, { scenario, noise }] = [atOnce(scene)?.value, scene.outcome];
    const compared = nash?.converged
      ? ` Moving at once, the leader ${minimizes(scenario.game) ? "pays" : "gets"} ${rounded(withoutNoise(at(nash.payoffs, 0), noise?.objective))}.`
      : "";
    return html`<span class="usual">${usual}${compared}</span><span class="unfinished">This answer is from before the formula’s error.</span>`;
  },
  below(scene): Content {
    const [{ outcome }, answer] = [scene, atOnce(scene)];
    const { scenario, now, noChoice } = outcome;
    if (noChoice) return nothing;
    const first = now.strategy.length === 0 ? "Value" : `${playerName(scenario.game.leader?.name, 0)} first`;
    const columns: [string, TypedOutcome][] = [[first, { ...now, payoffs: now.details.earned }]];
    if (answer?.value) columns.push(["All at once", asOutcome(answer.value)]);
    return [
      pending(answer ?? { fresh: true }, outcomeTable(scenario.game, columns)),
      note(now.settled ? `${pricesText(now)} ${boundsText(scenario.game, now)}`.trim() : ""),
      warning(answer?.problem && `The players cannot move at once: ${explain(answer.problem)}.`),
      answer?.value && simultaneousCautions(answer.value),
    ];
  },
  quantities: ({ game }, outcome) => quantities(game, [outcome]),
};
