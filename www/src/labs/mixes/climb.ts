import type { ReactiveController, ReactiveControllerHost } from "lit";
import type { Scenario, Solver } from "#wasm";
import type { Problem } from "../../engine/problem";
import { Task } from "../../engine/task";
import { type ClimbFrame, MOST_FRAMES } from "../../engine/tasks";
import { sameJson } from "../../state/scenario";
import type { Store } from "../../state/store";
import { rounded } from "../../ui/format";
import type { RunBar } from "../run-bar";

/** A mix has few entries, each from 0 to 1, so it gets anywhere in this many steps. */
export const USUAL_STEPS = 200;
const FRAME_MILLISECONDS = 33;

/** Gradient runs over a leader's mix. They are worked out ahead, and played back. */
export class Climb implements ReactiveController {
  /** The frames up to the one on show. Empty until the user asks for a run. */
  frames: ClimbFrame[] = [];
  playing = false;
  problem?: Problem;
  /** The runs' last frame, once it is known. */
  end?: ClimbFrame;
  private readonly task: Task<"climb">;
  private known: ClimbFrame[] = [];
  /** The index of the frame to show. Absent while the lab shows no run. */
  private position?: number;
  private fullSpeed = false;
  private followed?: Scenario;
  private timer?: number;

  constructor(private readonly host: ReactiveControllerHost & { store: Store }) {
    this.task = new Task(host, "climb");
    host.addController(this);
  }

  get begun(): boolean {
    return this.position !== undefined;
  }

  get steps(): number {
    return this.followed?.solver?.steps ?? USUAL_STEPS;
  }

  /** The steps from one frame to the next. */
  get stride(): number {
    return Math.max(1, Math.ceil(this.steps / MOST_FRAMES));
  }

  /** Whether the frame asked for is still being worked out. */
  get lagging(): boolean {
    return (
      Boolean(this.followed) &&
      this.position !== undefined &&
      this.position >= this.known.length &&
      !this.end &&
      !this.problem
    );
  }

  /** Call it at each update. A change of scenario ends the run on show, unless a figure asks for one of its steps. */
  follow(scenario: Scenario | undefined, solvers: Solver[], step?: number): void {
    const { store } = this.host;
    if (!sameJson(scenario, this.followed)) {
      const kept = store.result<{ scenario: Scenario; position: number }>("climb");
      // Run may itself have made the game one that can be climbed.
      if (this.followed) this.leave();
      else if (scenario && sameJson(kept?.scenario, scenario)) this.position ??= kept?.position;
    }
    this.followed = scenario;
    if (scenario && step !== undefined)
      this.position = step < this.steps ? Math.floor(step / this.stride) : MOST_FRAMES;
    const results = scenario && this.begun ? this.task.ask(scenario, this.steps, solvers) : undefined;
    this.known = results?.fresh ? results.items : [];
    this.problem = results?.problem;
    this.end = results?.working ? undefined : this.known.at(-1);
    if (this.end && this.position !== undefined) this.position = Math.min(this.position, this.known.length - 1);
    this.frames = this.known.slice(0, (this.position ?? -1) + 1);
    if (this.problem || (this.end && this.frames.at(-1) === this.end)) this.playing = false;
    if (this.playing) this.timer ??= setTimeout(() => this.tick(), FRAME_MILLISECONDS);
    else store.setResult("climb", this.begun ? { scenario, position: this.position } : undefined);
  }

  /** `prepare` comes before any step. */
  bar(findBest: () => void, prepare: () => void = () => undefined): RunBar {
    const { playing, fullSpeed, position } = this;
    const go = (to: number, play = false): void => {
      if (to > 0 || play) prepare();
      Object.assign(this, { position: to, playing: play });
      this.host.requestUpdate();
    };
    const from = this.end && this.frames.at(-1) === this.end ? 0 : (position ?? 0);
    return {
      playing,
      fullSpeed,
      last: Math.max(0, this.known.length - 1),
      position: position ?? 0,
      progress: this.begun && this.followed ? `step ${rounded(this.frames.at(-1)?.step ?? 0, 7)}` : "",
      reset: () => go(0),
      step: () => go(from + 1),
      play: () => go(from, true),
      pause: () => go(position ?? 0),
      seek: go,
      setFullSpeed: (full) => Object.assign(this, { fullSpeed: full }),
      findBest: () => {
        this.leave();
        findBest();
        this.host.requestUpdate();
      },
    };
  }

  hostDisconnected(): void {
    this.playing = false;
  }

  private leave(): void {
    Object.assign(this, { position: undefined, playing: false });
  }

  private tick(): void {
    this.timer = undefined;
    if (!this.playing) return;
    const last = Math.max(0, this.known.length - 1);
    this.position = this.fullSpeed ? last : Math.min(last, (this.position ?? 0) + 1);
    this.host.requestUpdate();
  }
}
