import { html, nothing } from "lit";
import { explain } from "../../engine/problem";
import { at, isExercise, locked } from "../../state/scenario";
import { rounded, withoutNoise } from "../../ui/format";
import { type Content, checkbox, note, pending, warning } from "../../ui/parts";
import type { ContinuousParts } from "../continuous/parts";
import { parameterSliders } from "../sliders";
import { atOnce, morePlots, picture } from "./pictures";
import { playersEditor } from "./players";
import { type FormulaScenario, leaderVariables, members, minimizes, namesOf, variablesOf, within } from "./players-of";
import { bothOutcomes, simultaneousCautions } from "./simultaneous";
import { boundsText, choicesText, pricesText, wordingOf } from "./words";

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
    const bounds = now.settled ? boundsText(scenario.game, now) : "";
    if (answer?.problem) return warning(`The players cannot move at once: ${explain(answer.problem)}.`);
    if (answer)
      return [
        pending(answer, answer.value && [bothOutcomes(outcome, answer.value), simultaneousCautions(answer.value)]),
        note(bounds),
      ];
    const choices = now.settled && now.strategy.length > 0 && choicesText(scenario.game, now);
    return note(
      [choices && `The reply is ${choices}.`, now.settled && pricesText(now), bounds].filter(Boolean).join(" "),
    );
  },
};
