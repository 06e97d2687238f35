import type { Scenario } from "#wasm";
import { catchProblem, type Problem } from "../engine/problem";
import { PageScenario } from "../engine/solver";
import { sameJson } from "./scenario";

/** How far back undo goes: in edits, and in characters of JSON. */
const UNDO = { edits: 100, characters: 40e6 };

/** Whether a change is an edit of the scenario, or a move to another one. */
export type ChangeKind = "edit" | "open";

/** One lab's scenario, always valid, with undo and redo. */
export class Store<S extends Scenario = Scenario> {
  /** A new object for each scenario opened, so that a view can start afresh. */
  opening = {};
  private json: string;
  private past: string[] = [];
  private future: string[] = [];
  private gesture?: { name: string; at: number };

  constructor(
    public scenario: S,
    private readonly onChange: (kind: ChangeKind) => void,
  ) {
    this.json = JSON.stringify(scenario);
  }

  get canUndo(): boolean {
    return this.past.length > 0;
  }

  get canRedo(): boolean {
    return this.future.length > 0;
  }

  /**
   * Lets `change` alter a copy, and keeps it if it is valid. Quick changes with one
   * `gesture`, such as the drag of a slider, are undone together.
   */
  edit(change: (draft: S) => void, gesture?: string): Problem | undefined {
    const draft: S = JSON.parse(this.json);
    let problem = catchProblem(() => change(draft)) ?? catchProblem(() => PageScenario.check(draft));
    // A starting strategy that no longer fits the edited game is dropped.
    if (problem?.field.startsWith("solver.start") && !sameJson(draft.game, this.scenario.game)) {
      delete draft.solver?.start;
      problem = catchProblem(() => PageScenario.check(draft));
    }
    if (problem) return problem;
    const continued =
      gesture !== undefined && gesture === this.gesture?.name && performance.now() - this.gesture.at < 1000;
    this.keep(draft, "edit", continued);
    this.gesture = gesture === undefined ? undefined : { name: gesture, at: performance.now() };
    return undefined;
  }

  /** Moves to a scenario that is known to be valid. Undo brings the old one back. */
  open(scenario: S): void {
    this.keep(scenario, "open", false);
  }

  undo(): void {
    this.restore(this.past, this.future);
  }

  redo(): void {
    this.restore(this.future, this.past);
  }

  private keep(scenario: S, kind: ChangeKind, continued: boolean): void {
    const json = JSON.stringify(scenario);
    if (json === this.json) return;
    if (kind === "open") this.opening = {};
    if (!continued) this.past.push(this.json);
    this.past = this.past.slice(-Math.max(1, Math.min(UNDO.edits, Math.floor(UNDO.characters / json.length))));
    this.future = [];
    this.show(scenario, json, kind);
  }

  private restore(from: string[], to: string[]): void {
    const json = from.pop();
    if (json === undefined) return;
    to.push(this.json);
    this.show(JSON.parse(json), json, "edit");
  }

  private show(scenario: S, json: string, kind: ChangeKind): void {
    this.scenario = scenario;
    this.json = json;
    this.gesture = undefined;
    this.onChange(kind);
  }
}
