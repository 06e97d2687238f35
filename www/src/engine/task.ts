import type { ReactiveController, ReactiveControllerHost } from "lit";
import { sameJson } from "../state/scenario";
import { Engine } from "./engine";
import { type Problem, toProblem } from "./problem";
import type { Tasks } from "./task-jobs";

type Item<Name extends keyof Tasks> =
  ReturnType<Tasks[Name]> extends Generator<infer Yielded> ? NonNullable<Yielded> : never;

/** What a task has given so far. The items of earlier inputs stay until the first new one comes. */
export interface TaskResults<Name extends keyof Tasks> {
  items: Item<Name>[];
  /** The inputs that `items` are for. */
  inputs?: Parameters<Tasks[Name]>;
  /** Whether those are the inputs just given. */
  fresh: boolean;
  /** Whether more is on its way. */
  working: boolean;
  problem?: Problem;
}

/** One `drive` loop, and its latest call to the engine. */
interface Loop {
  inputs?: unknown[];
  askedAt: number;
}

/** A worker that spends this long on one slice of abandoned work is replaced, not waited for. */
const STUCK_MILLISECONDS = 500;

/** Lets a view ask for long work as it renders, and show the results as they come. It has an engine of its own. */
export class Task<Name extends keyof Tasks> implements ReactiveController {
  private readonly engine = new Engine();
  private wanted?: Parameters<Tasks[Name]>;
  private given: Pick<TaskResults<Name>, "items" | "inputs"> = { items: [] };
  private ending?: { problem?: Problem };
  /** The loop that owns the engine. A loop that has been replaced ends. */
  private loop?: Loop;

  constructor(
    private readonly host: ReactiveControllerHost,
    private readonly name: Name,
  ) {
    host.addController(this);
  }

  /** Inputs are compared by content. */
  ask(...inputs: Parameters<Tasks[Name]>): TaskResults<Name> {
    if (!sameJson(inputs, this.wanted)) {
      [this.wanted, this.ending] = [inputs, undefined];
      setTimeout(() => this.replaceIfStuck(), STUCK_MILLISECONDS);
      this.drive();
    }
    return { ...this.given, ...this.ending, fresh: this.given.inputs === this.wanted, working: !this.ending };
  }

  /** Keeps what has come so far. */
  stop(): void {
    this.ending ??= {};
    this.hostDisconnected();
    this.host.requestUpdate();
  }

  /** Drops the work, so that the next `ask` starts it afresh. */
  forget(): void {
    if (!this.wanted) return;
    [this.wanted, this.given] = [undefined, { items: [] }];
    this.stop();
  }

  hostConnected(): void {
    this.drive();
  }

  hostDisconnected(): void {
    this.engine.close();
    this.loop = undefined;
  }

  private replaceIfStuck(): void {
    const { loop } = this;
    if (!loop?.inputs || loop.inputs === this.wanted || performance.now() - loop.askedAt < STUCK_MILLISECONDS) return;
    this.hostDisconnected();
    this.drive();
  }

  private async drive(): Promise<void> {
    if (this.loop) return;
    const loop: Loop = { askedAt: 0 };
    this.loop = loop;
    while (this.loop === loop && this.wanted && !this.ending) {
      const inputs = this.wanted;
      const current = (): boolean => this.loop === loop && this.wanted === inputs;
      try {
        await this.engine.call("startTask", this.name, ...inputs);
        for (let all: Item<Name>[] = []; current() && !this.ending; ) {
          Object.assign(loop, { inputs, askedAt: performance.now() });
          const { items, done } = await this.engine.call("continueTask", Engine.sliceMilliseconds);
          if (this.loop !== loop || (items.length === 0 && !done)) continue;
          all = all.concat(items as Item<Name>[]);
          // Outdated items are still newer than those on show, which keeps a dragged slider live.
          this.given = { items: all, inputs };
          if (done && current()) this.ending = {};
          this.host.requestUpdate();
        }
      } catch (thrown) {
        if (current()) this.ending = { problem: toProblem(thrown) };
        this.host.requestUpdate();
      }
    }
    if (this.loop === loop) this.loop = undefined;
  }
}
