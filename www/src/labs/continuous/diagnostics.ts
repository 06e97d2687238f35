// Slower questions about the strategy on show: is its gradient biased, and what if the followers differ.

import { html, nothing } from "lit";
import type { Oracle, Scenario } from "#wasm";
import type { Queries } from "../../engine/task";
import { siteIsThisPage } from "../../state/address";
import { isEmbed } from "../../state/scenario";
import { rounded, withoutNoise } from "../../ui/format";
import { type Content, choice, failure, note, warning } from "../../ui/parts";
import { ORACLES } from "../settings";
import { biasWarning } from "./bias";
import type { Outcome } from "./outcome";
import type { Scene } from "./parts";
import { sampling, violation, type Wording } from "./sentences";

/** A warning if the gradient is biased. Otherwise nothing or, with `reassure`, a note that says so. */
export function bias({ store, queries, outcome }: Scene<Scenario>, reassure: boolean): Content {
  const [{ scenario, now, paused }, embedded] = [outcome, isEmbed(store.scenario) || !siteIsThisPage()];
  const { value, fresh } = queries.askIf(paused, "checkConditions", scenario, now.strategy);
  if (!value || !fresh) return nothing;
  const several =
    value.distinct > 1 && value.invertible
      ? `Random starts reach ${value.distinct} or more equilibria here. The pictures show one, and so do the numbers unless they say “on average”.`
      : "";
  const sound = `No sign of bias in the gradient here: from ${value.starts} random starts, each equilibrium was isolated and kept its share.`;
  return html`<div class="bias stack">${note(several)}${value.hold ? note(reassure ? sound : "") : biasWarning(scenario, now.strategy, value, embedded)}</div>`;
}

export function otherFollowers(
  queries: Queries,
  { scenario, now, paused }: Outcome<Scenario>,
  words: Wording,
  oracle: Oracle,
  pick: (oracle: Oracle) => void,
): Content {
  const { value, fresh, problem } = queries.askIf(paused, "scoreUnder", scenario, now.strategy, oracle);
  const options = ORACLES.slice(1).map(([each, name]): [Oracle, string] => [each, name.toLowerCase()]);
  return [
    choice("Score this strategy as if they", oracle, options, pick),
    failure(problem?.message),
    value && fresh
      ? html`<p>Then ${words.objective} is <strong>${rounded(withoutNoise(value.objective, words.noise?.objective))}</strong>. ${sampling(value)} ${violation(words, value)}</p>`
      : nothing,
    warning(fresh && value?.unsettled ? "The followers did not always settle." : ""),
  ];
}
