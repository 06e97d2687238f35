import type { TemplateResult } from "lit";
import type { Scenario } from "#wasm";
import type { Example } from "../state/examples";
import type { LabName, Of } from "../state/scenario";
import type { Store } from "../state/store";
import type { Content } from "../ui/parts";

/** All that the rest of the page knows about a lab. */
export interface Lab {
  name: string;
  /** Labs of one name share a tab, with a switch between their modes. The tab opens on the first. */
  mode?: string;
  /** Who leads and who follows. */
  intro: string;
  /** What to try, where nothing is hidden or locked. */
  invitation?: string;
  /** An easier example, for a lab that newcomers see first. */
  startWith?: { lab: LabName; example: string };
  /** The student's task, if a teacher can set this lab as an exercise. */
  task?: string;
  /** Text may hold `$…$`; a paragraph of `how` that starts with `$$` is a displayed equation. The questions start from `example`. */
  lesson: { example: string; how: string[]; questions: { ask: string; answer: string }[] };
  view(store: Store): TemplateResult;
  /** A control beside the examples that moves between the lab's variants. */
  viewSwitch?(store: Store): Content;
  /** For a lab with several views, each with its own words. */
  variant?(scenario: Scenario): Lab;
  /** In place of the crate's examples for this lab. */
  examples?: Example[];
  /** For starting from nothing. */
  blank?: Scenario;
  /** Brings what depends on the game into line with an edit of it. */
  follow?(draft: Scenario, before: Scenario): void;
  /** More entries for the Save menu, wherever the game is of this lab's kind. */
  saveOptions?: SaveOption[];
  /** Lets a table or a Gambit file open in this lab, and not in Subsidies. */
  fromMatrixFile?(read: Of<"subsidy">): Scenario;
}

export interface SaveOption {
  name: string;
  about: string;
  /** `strategy` is the leader's on show. */
  save(scenario: Scenario, strategy: number[] | undefined): Promise<void>;
}
