// What everyone in a typed game chooses and earns, under each order of play.

import type { Scenario, Simultaneous, Solution } from "#wasm";
import { unlessRefused } from "./problem";
import { PageFormula } from "./solver";

export type TypedOutcome = Pick<Solution, "strategy" | "profile" | "objective" | "payoffs" | "values"> &
  Partial<Pick<Solution, "attained">>;

export interface TypedOutcomes {
  /** With the leader moving first. */
  own: TypedOutcome;
  atOnce?: TypedOutcome;
  joint?: TypedOutcome;
}

export const asOutcome = ({
  profile: [strategy = [], ...profile],
  payoffs: [objective = 0, ...payoffs],
  values,
}: Simultaneous): TypedOutcome => ({ strategy, profile, objective, payoffs, values });

/** The solution's, and those that the scenario's view asks for and that exist. */
export function typedOutcomes(scenario: Scenario, solution: Solution): TypedOutcomes {
  const [{ simultaneous, joint } = {}, { strategy, profile, objective, payoffs, values }] = [scenario.view, solution];
  const nash = simultaneous ? unlessRefused(() => PageFormula.simultaneous(scenario)) : null;
  return {
    own: { strategy, profile, objective, payoffs, values },
    atOnce: nash?.converged ? asOutcome(nash) : undefined,
    joint: (joint && unlessRefused(() => PageFormula.jointOptimum(scenario))) || undefined,
  };
}
