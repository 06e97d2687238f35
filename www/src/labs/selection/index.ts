import { html, nothing } from "lit";
import { at, hidden, locked, setStrategy } from "../../state/scenario";
import type { Store } from "../../state/store";
import { type Content, toggles } from "../../ui/parts";
import type { Lab } from "../lab";
import { usualRationality } from "../sliders";
import { asSelection } from "./convert";
import type { Selection } from "./grids";
import lesson from "./lesson.json";
import mixedLesson from "./mixed-lesson.json";
import { carryWeights } from "./weights";
import "./lab";
import "./mixed-lab";

function viewSwitch(store: Store<Selection>): Content {
  const { game, view } = store.scenario;
  const fixed = view?.exercise || hidden(store.scenario, "sliders") || locked(store.scenario, "sliders");
  if (fixed || at(game.actions, 0).payoffs.length < 2) return nothing;
  const mixes = game.rationality !== undefined;
  const change = (draft: Selection): void => {
    draft.game.rationality = mixes ? undefined : usualRationality(game.actions.map(({ payoffs }) => payoffs));
    setStrategy(draft, undefined);
  };
  const press = (mixed: boolean): unknown =>
    mixed === mixes || store.editOrTell(change, (reason) => `The plans cannot be mixed: ${reason}.`);
  return toggles(
    "The leader",
    mixes,
    [
      [false, "One plan"],
      [true, "A mix"],
    ],
    press,
  );
}

const pure: Lab = {
  name: "Which equilibrium?",
  intro: "A leader picks a plan, and the followers settle on one of its equilibria. Which to count on?",
  invitation: "Edit a payoff.",
  startWith: { lab: "formula", example: "Stackelberg’s duopoly" },
  task: "Pick the plan that is best for the leader.",
  view: (store) => html`<sp-selection-lab .store=${store} .scenario=${store.scenario}></sp-selection-lab>`,
  viewSwitch: (store) => viewSwitch(store as Store<Selection>),
  follow: (draft, before) => carryWeights(draft as Selection, before as Selection),
  lesson,
  fromMatrixFile: asSelection,
};

const mixed: Lab = {
  ...pure,
  intro: "A leader mixes its plans, and climbs toward what it expects to earn.",
  invitation: "Press Run.",
  startWith: undefined,
  task: "Find the mix that earns the most, on average.",
  view: (store) => html`<sp-mixed-plans .store=${store} .scenario=${store.scenario}></sp-mixed-plans>`,
  lesson: mixedLesson,
};

export const selection: Lab = {
  ...pure,
  variant: ({ game }) => (game.kind === "selection" && game.rationality !== undefined ? mixed : pure),
};
