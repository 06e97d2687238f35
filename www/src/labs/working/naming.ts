/** What a lab calls the parts of a step. */
export interface StepNaming {
  /** Such as "welfare". */
  objective: string;
  minimizes?: boolean;
  entry(index: number): string;
  /** One for each entry of the flat profile. */
  variables: string[];
  followers: string[];
  /** What each follower's own constraint says, where all have the same: "chances add up to 1". */
  ownConstraint?: string;
  /** One of the leader's, such as "the budget". */
  constraint(index: number): string;
}
