import type { Moment } from "../../engine/run-jobs";
import type { Words } from "./story";

/** The followers before the leader acts and at the point on show, with the scenario that both belong to. */
export interface Scene<S> {
  scenario: S;
  before: Moment;
  now: Moment;
  /** Whether the run is still, so that slower questions are worth asking. */
  resting: boolean;
}

/** What a lab calls the parts of its game. */
export interface Naming {
  words: Words;
  entry(index: number): string;
  /** One for each entry of the flat profile. */
  variables(): string[];
}
