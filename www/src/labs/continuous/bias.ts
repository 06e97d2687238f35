// Theorem 3's conditions, in plain words.

import { html, type TemplateResult } from "lit";
import type { Conditions, Scenario } from "#wasm";
import { linkNow } from "../../state/address";
import { namedExample } from "../../state/examples";
import { shapeOf } from "../../state/tensor";
import { type Content, warning } from "../../ui/parts";

/** The user's own game where the Flow lab can draw it, and otherwise the example of the same trouble. */
function inFlowLab({ version, title, game }: Scenario, strategy: number[], { invertible }: Conditions): Scenario {
  const drawable = game.kind === "subsidy" && String(shapeOf(game.payoffs)) === "2,2,2";
  return drawable
    ? { version, title, game, solver: { start: strategy }, view: { lab: "flow" } }
    : namedExample(invertible ? "basins" : "continuum");
}

/** `embedded` sends the link to a new tab, so that it does not replace the teacher's lab. */
export function biasWarning(
  scenario: Scenario,
  strategy: number[],
  conditions: Conditions,
  embedded: boolean,
): Content {
  const { invertible, chancesFixed } = conditions;
  if (invertible && chancesFixed)
    return warning("The gradient cannot be checked here, because the followers do not always settle.");
  const cause = invertible
    ? "a small change in the strategy also changes which equilibrium the followers reach"
    : "the equilibria are not isolated, and it can only guess how they move";
  const followed = scenario.solver?.selectionAware
    ? "The paper’s gradient is biased here, so this run adds the missing term:"
    : `The gradient that Run follows ${invertible ? "is" : "may be"} biased here:`;
  const link: TemplateResult = html`<a href=${linkNow(inFlowLab(scenario, strategy, conditions)).link ?? ""} target=${embedded ? "_blank" : "_self"}>See why in the Flow lab</a>`;
  return warning(html`${followed} ${cause}. ${link}.`);
}
