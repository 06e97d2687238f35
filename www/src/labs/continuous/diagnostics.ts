// Slower questions about the strategy on show: is its gradient biased, what if the followers differ, and dx/dπ.

import { html, nothing } from "lit";
import type { Oracle, Scenario } from "#wasm";
import type { Queries } from "../../engine/task";
import { heatFigure } from "../../plot/figures";
import { plot } from "../../plot/plot";
import { siteIsThisPage } from "../../state/address";
import { rounded, withoutNoise } from "../../ui/format";
import { type Content, choice, failure, note, pending, warning } from "../../ui/parts";
import { ORACLES } from "../settings";
import { biasWarning } from "./bias";
import type { Naming, Outcome } from "./outcome";
import type { Scene } from "./parts";
import { sampling, violation, type Wording } from "./sentences";

/** dx/dπ is drawn up to this many entries. */
const MOST_SENSITIVITIES = 100_000;

/** A warning if the gradient is biased. Otherwise nothing or, with `reassure`, a note that says so. */
export function bias({ store, queries, outcome }: Scene<Scenario>, reassure: boolean): Content {
  const [{ scenario, now, paused }, embedded] = [outcome, Boolean(store.scenario.view?.embed) || !siteIsThisPage()];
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

export function sensitivity(queries: Queries, { scenario, now, paused }: Outcome<Scenario>, naming: Naming): Content {
  if (now.strategy.length * now.profile.flat().length > MOST_SENSITIVITIES)
    return note("This game is too large to draw it.");
  if (!paused || !now.settled) return note("This needs a paused run, at an equilibrium.");
  const answer = queries.ask("sensitivity", scenario, now.strategy, now.profile);
  const { value, fresh, problem } = answer;
  if (!value || !fresh) return pending(answer, failure(problem?.message));
  const entries = { label: "Entry of the strategy", names: now.strategy.map((_, k) => naming.entry(k)) };
  const variables = { label: "Follower’s variable", names: naming.variables() };
  const heat = heatFigure("dx/dπ", entries, variables, (entry, variable) => value.rows[variable]?.[entry] ?? 0);
  return [
    plot({ ...heat, height: 280 }),
    warning(value.singular ? "The KKT matrix is singular here, so these are least-squares values." : ""),
  ];
}
