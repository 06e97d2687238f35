import type { Scenario } from "#wasm";
import { PageMatrix } from "../../engine/solver";
import type { Of } from "../../state/scenario";

/** The same followers' game as the one plan of a selection game, whose leader gets their total payoff. */
export function asSelection({
  version,
  title,
  game: { payoffs, followerNames, actionNames },
}: Of<"subsidy">): Scenario {
  const actions = [{ name: "Plan 1", payoffs, actionNames, leaderPayoffs: PageMatrix.totalPayoffs(payoffs) }];
  return { version, title, game: { kind: "selection", equilibria: "all", followerNames, actions } };
}
