// A scenario as a figure: one picture of a lab, standing alone.

import type { Scenario } from "#wasm";

/** The slider that moves along a gradient run. No parameter can have this name. */
export const STEP_SLIDER = "Gradient step";

/** As the crate's own limit. */
export const MOST_SLIDERS = 8;

/** In pixels. The sliders stand in two columns. */
const HEIGHT = { plain: 410, sliderRow: 30, caption: 20, most: 480 };

/** Whether it is of a gradient run, and not of the search's answer. */
export const showsRun = ({ view = {} }: Scenario): boolean =>
  Boolean(view.figure) &&
  (["step", "run", "constraint"].some((name) => name === view.figure) || Boolean(view.sliders?.includes(STEP_SLIDER)));

/** Absent for the run's end. "Inside this step" opens on the first. */
export const stepOnShow = ({ view }: Scenario): number | undefined =>
  view?.step ?? (view?.figure === "step" ? 0 : undefined);

export function setStep(draft: Scenario, step: number | undefined): void {
  draft.view = { ...draft.view, step };
}

/** Known before anything is solved, so that the page around a figure does not move. A table may need less. */
export function figureHeight({ view: { sliders = [], caption, figure } = {} }: Pick<Scenario, "view">): number {
  const wanted = HEIGHT.plain + HEIGHT.sliderRow * Math.ceil(sliders.length / 2) + (caption ? HEIGHT.caption : 0);
  return figure === "step" ? HEIGHT.most : Math.min(HEIGHT.most, wanted);
}

/** Without all that makes it a figure. */
export function inItsLab(scenario: Scenario): Scenario {
  const { figure, sliders, curves, lecture, caption, group, step, ...view } = scenario.view ?? {};
  return figure ? { ...scenario, view } : scenario;
}
