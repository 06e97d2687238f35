// Lets a view ask for results as it renders, and show them as they come.

import type { ReactiveController, ReactiveControllerHost } from "lit";
import { sameJson } from "../state/scenario";
import { Engine, type Turn } from "./engine";
import type { Inputs, Item, JobName } from "./jobs";
import { type Problem, toProblem } from "./problem";

/** What a job has given so far. That of earlier inputs stays until something newer comes. */
export interface Answer<Name extends JobName> {
  items: Item<Name>[];
  /** The last of them. */
  value?: Item<Name>;
  /** The inputs that they are for. */
  inputs?: Inputs<Name>;
  /** Whether those are the inputs just given. */
  fresh: boolean;
  /** Whether more is on its way. */
  working?: boolean;
  failed?: boolean;
  problem?: Problem;
}

interface Question<Name extends JobName> {
  inputs: Inputs<Name>;
  ending?: { problem?: Problem };
}

/** One job, of which only the newest inputs are worked on. */
export class Task<Name extends JobName> implements ReactiveController {
  private wanted?: Question<Name>;
  private given?: { items: Item<Name>[]; question: Question<Name> };

  constructor(
    private readonly host: ReactiveControllerHost,
    private readonly job: Name,
    private readonly engine = new Engine(),
  ) {
    host.addController(this);
  }

  get problem(): Problem | undefined {
    return this.wanted?.ending?.problem;
  }

  get isWorking(): boolean {
    return Boolean(this.wanted && !this.wanted.ending);
  }

  /** The last good answer, without asking anew. */
  get last(): Answer<Name> {
    const { items = [], question } = this.given ?? {};
    return { items, value: items.at(-1), inputs: question?.inputs, fresh: false };
  }

  /** Inputs are compared by content. */
  ask(...inputs: Inputs<Name>): Answer<Name> {
    // Keeping the newest copy lets the next comparison go by identity.
    if (this.wanted && sameJson(inputs, this.wanted.inputs)) this.wanted.inputs = inputs;
    else this.start({ inputs });
    const { wanted, problem } = this;
    const fresh = this.given?.question === wanted;
    return { ...this.last, fresh, working: this.isWorking, failed: Boolean(problem), problem };
  }

  /** Keeps what has come so far. */
  stop(): void {
    if (this.wanted) this.wanted.ending ??= {};
    this.engine.close();
    this.host.requestUpdate();
  }

  /** Drops the work and its results, so that the next `ask` starts afresh. */
  forget(): void {
    if (this.wanted) this.stop();
    [this.wanted, this.given] = [undefined, undefined];
  }

  retryIfCrashed(): void {
    if (this.problem?.crashed) this.wanted = undefined;
  }

  hostConnected(): void {
    if (this.wanted && this.isWorking) this.start(this.wanted);
  }

  hostDisconnected(): void {
    this.engine.close();
  }

  private start(question: Question<Name>): void {
    this.wanted = question;
    this.engine.run(this, (turn) => this.work(question, turn).finally(() => this.host.requestUpdate()));
  }

  private async work(question: Question<Name>, turn: Turn): Promise<void> {
    let all: Item<Name>[] = [];
    try {
      for await (const items of turn.stream(this.job, question.inputs)) {
        all = all.concat(items);
        // Outdated items are still newer than those on show, which keeps a dragged slider live.
        if (items.length > 0) this.given = { items: all, question };
        if (turn.outdated) return;
        if (items.length > 0) this.host.requestUpdate();
      }
      if (!turn.outdated) question.ending = {};
    } catch (thrown) {
      question.ending = { problem: toProblem(thrown) };
    }
  }
}

/** A view's quick questions, which take turns on one engine. */
export class Queries {
  private readonly engine = new Engine();
  private readonly tasks = new Map<JobName, Task<JobName>>();

  constructor(private readonly host: ReactiveControllerHost) {}

  /** A crash is not among its problems: `crash` has that. */
  ask<Name extends JobName>(job: Name, ...inputs: Inputs<Name>): Answer<Name> {
    const answer = this.task(job).ask(...inputs);
    return answer.problem?.crashed ? { ...answer, problem: undefined } : answer;
  }

  /** As `ask` if `now`. Otherwise gives the last good answer. */
  askIf<Name extends JobName>(now: boolean, job: Name, ...inputs: Inputs<Name>): Answer<Name> {
    return now ? this.ask(job, ...inputs) : this.last(job);
  }

  last<Name extends JobName>(job: Name): Answer<Name> {
    return this.task(job).last;
  }

  /** A question that crashed the solver is not asked again until `retry`. */
  get crash(): Problem | undefined {
    return [...this.tasks.values()].find(({ problem }) => problem?.crashed)?.problem;
  }

  retry(): void {
    for (const task of this.tasks.values()) task.retryIfCrashed();
    this.host.requestUpdate();
  }

  private task<Name extends JobName>(job: Name): Task<Name> {
    const task = this.tasks.get(job) ?? new Task<JobName>(this.host, job, this.engine);
    this.tasks.set(job, task);
    return task as unknown as Task<Name>;
  }
}
