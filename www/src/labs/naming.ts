import type { Scenario } from "#wasm";
import type { TypedOutcomes } from "../engine/typed-outcomes";

/** One number of an outcome. */
export interface Quantity {
  name: string;
  /** Set for the leader's own. */
  leaders?: "choice" | "payoff";
  /** That of the player whose it is, from 0. */
  stage?: number;
  /** One for each column. */
  values: (number | undefined)[];
}

/** The numbers of an outcome, beside those of the outcomes that it is compared with. */
export interface Quantities {
  columns: string[];
  rows: Quantity[];
}

/** What a lab calls its leader's payoff and strategy. */
export interface LeaderNaming {
  /** Such as "welfare". */
  objective: string;
  /** What an entry of the strategy is, such as "chance". */
  amount: string;
  entry(index: number): string;
  quantities?(scenario: Scenario, outcomes: TypedOutcomes): Quantities;
}

/** What a lab that runs Algorithm 1 calls the parts of its game. */
export interface Naming extends LeaderNaming {
  minimizes?: boolean;
  /** An entry as a sentence has it, such as "the subsidy to Row at Stag". */
  subject(index: number): string;
  /** One for each entry of the flat profile. */
  variables: string[];
  followers: string[];
  /** What each follower's own constraint says, where all have the same: "chances add up to 1". */
  ownConstraint?: string;
  /** One of the leader's, such as "the budget". */
  constraint(index: number): string;
}
