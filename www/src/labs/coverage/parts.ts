import { html, nothing } from "lit";
import { at, locked } from "../../state/scenario";
import { rounded } from "../../ui/format";
import type { ContinuousParts } from "../continuous/parts";
import { table } from "../editor";
import { outcomePicture } from "../pictures";
import { gameSlider } from "../sliders";
import { valuesFigure } from "./bars";
import { addType, type Coverage, payoffGrid, targetNames, typeNames, typesGrid } from "./grids";
import { attackText, comparisonTable, guardsText, proofNote, weekTable } from "./reports";

/** Up to this many targets, the slider moves by a tenth of a guard. */
const FEW_TARGETS = 20;

export const parts: ContinuousParts<Coverage> = {
  words: ({ game }) => ({
    objective: "the defender’s payoff",
    incentives: "coverage",
    sides: { leader: "defender", followers: game.types.length > 1 ? "attackers" : "attacker" },
    terms: "Each number is the chance that a guard is at that target.",
    constraint: "Guards over the limit",
    saysProof: true,
    chosen(coverage, value) {
      const used = coverage.reduce((sum, each) => sum + each, 0);
      const part = used < game.resources && rounded(used) !== rounded(game.resources);
      const guards = part ? `${rounded(used)} of ${guardsText(game.resources)}` : guardsText(used);
      return `With ${guards} on patrol, the defender expects ${value}.`;
    },
    violation: (constraints) => `this needs ${guardsText(at(constraints, 0))} more than the defender has`,
  }),
  sliders({ game }) {
    const { length } = targetNames(game);
    return [gameSlider(game, "Guards", "resources", { from: 0, to: length, step: length > FEW_TARGETS ? 1 : 0.1 })];
  },
  editor(store) {
    const { game } = store.scenario;
    const another = html`<p class="row structure"><button @click=${() => store.editOrTell(addType)}>Add a kind of attacker</button></p>`;
    return {
      tables: html`<div class="stack coverage">
        ${game.types.length > 1 ? table(store, typesGrid(game)) : nothing}
        <div class="stack coverage">${game.types.map((_, type) => table(store, payoffGrid(game, type)))}</div>
        <p class="note hint">Each row is what both sides get if that target is attacked, with a guard there or without.</p>
        ${locked(store.scenario, "game") ? nothing : another}
      </div>`,
    };
  },
  strategyLength: ({ game }) => targetNames(game).length,
  strategyLayouts: ({ scenario: { game } }) => [
    {
      label: "Coverage",
      rows: { names: targetNames(game) },
      columns: { names: ["Chance"] },
      holdsChances: true,
      entry: (row) => row,
    },
  ],
  entryName: ({ game }, entry) => game.targetNames?.[entry] || `Target ${entry + 1}`,
  amount: "coverage",
  variableNames: ({ game }) => typeNames(game).flatMap((type) => targetNames(game).map((name) => `${type} at ${name}`)),
  followerNames: ({ game }) => typeNames(game),
  ownConstraint: "chances add up to 1",
  constraintName: () => "the number of guards",
  unlabelled: ({ game }) => ({
    ...game,
    targetNames: undefined,
    types: game.types.map((type) => ({ ...type, name: undefined })),
  }),
  picture: (scene) => ({ figure: valuesFigure(scene) }),
  morePlots: () => [],
  otherPictures: ({ outcome }) => [
    outcomePicture(() => comparisonTable(outcome)),
    { name: "week", about: "A week of patrols", table: () => weekTable(outcome) },
  ],
  statusLine: ({ outcome: { scenario, now } }, usual) => `${attackText(scenario.game, now)} ${usual}`,
  below: ({ outcome }) => [
    proofNote(outcome),
    comparisonTable(outcome),
    outcome.now.feasible ? weekTable(outcome) : nothing,
  ],
};
