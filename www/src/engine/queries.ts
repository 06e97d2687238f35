import type { ReactiveController, ReactiveControllerHost } from "lit";
import { Engine } from "./engine";
import type { Jobs } from "./jobs";
import { type Problem, toProblem } from "./problem";

/** The last good answer, which stays when a newer question fails or is still being worked on. */
export interface Answer<Job extends keyof Jobs> {
  value?: ReturnType<Jobs[Job]>;
  /** The inputs that `value` is for. */
  inputs?: Parameters<Jobs[Job]>;
  /** Whether `value` is for the question just asked. */
  fresh: boolean;
  /** Whether that question ended without a value. */
  failed?: boolean;
  /** Why it failed, unless it crashed: `Queries.crash` has that. */
  problem?: Problem;
}

interface Slot {
  wanted: unknown[];
  answered?: unknown[];
  good?: { value: unknown; inputs: unknown[] };
  problem?: Problem;
}

/** Work on an outdated question is abandoned once it has taken this long. */
const OUTDATED_MILLISECONDS = 700;

const same = (a: unknown, b: unknown, depth = 3): boolean =>
  a === b ||
  (depth > 0 &&
    Array.isArray(a) &&
    Array.isArray(b) &&
    a.length === b.length &&
    a.every((entry, k) => same(entry, b[k], depth - 1)));

/** Lets a view ask for results as it renders. Only the newest question of each job is worked on. */
export class Queries implements ReactiveController {
  private readonly engine = new Engine();
  private readonly slots = new Map<keyof Jobs, Slot>();
  private busy?: { slot: Slot; inputs: unknown[]; timer: number };

  constructor(private readonly host: ReactiveControllerHost) {
    host.addController(this);
  }

  /** Objects among the inputs are compared by identity, and flat lists by content. */
  ask<Job extends keyof Jobs>(job: Job, ...inputs: Parameters<Jobs[Job]>): Answer<Job> {
    const slot: Slot = this.slots.get(job) ?? { wanted: inputs };
    if (!same(slot.wanted, inputs)) slot.wanted = inputs;
    this.slots.set(job, slot);
    this.work();
    const problem = slot.answered === slot.wanted ? slot.problem : undefined;
    const fresh = slot.good?.inputs === slot.wanted;
    return {
      ...slot.good,
      fresh,
      failed: Boolean(problem),
      problem: problem?.crashed ? undefined : problem,
    } as Answer<Job>;
  }

  /** As `ask` if `now`. Otherwise gives the last good answer, without asking anew. */
  askIf<Job extends keyof Jobs>(now: boolean, job: Job, ...inputs: Parameters<Jobs[Job]>): Answer<Job> {
    return now ? this.ask(job, ...inputs) : ({ ...this.slots.get(job)?.good, fresh: false } as Answer<Job>);
  }

  /** A question that crashed the solver is not asked again until `retry`. */
  get crash(): Problem | undefined {
    return [...this.slots.values()].find(({ problem }) => problem?.crashed)?.problem;
  }

  /** Forgets the questions that crashed, so that the view asks anew those that it still has. */
  retry(): void {
    for (const slot of this.slots.values()) {
      if (!slot.problem?.crashed) continue;
      if (slot.answered === slot.wanted) slot.answered = slot.wanted = [];
      slot.problem = undefined;
    }
    this.host.requestUpdate();
  }

  hostConnected(): void {
    this.work();
  }

  hostDisconnected(): void {
    this.abandon();
  }

  private abandon(): void {
    clearInterval(this.busy?.timer);
    this.busy = undefined;
    this.engine.close();
  }

  private async work(): Promise<void> {
    const next = this.busy ? undefined : [...this.slots].find(([, slot]) => slot.answered !== slot.wanted);
    if (!next) return;
    const [job, slot] = next;
    const busy = { slot, inputs: slot.wanted, timer: setInterval(() => this.dropOutdated(), OUTDATED_MILLISECONDS) };
    this.busy = busy;
    const reply = await this.engine.call(job, ...(busy.inputs as Parameters<Jobs[typeof job]>)).then(
      (value) => ({ good: { value, inputs: busy.inputs }, problem: undefined }),
      (thrown) => ({ problem: toProblem(thrown) }),
    );
    if (this.busy !== busy) return;
    clearInterval(busy.timer);
    this.busy = undefined;
    Object.assign(slot, reply, { answered: busy.inputs });
    // To the back of the queue, so that a question that keeps changing cannot starve the others.
    this.slots.delete(job);
    this.slots.set(job, slot);
    this.host.requestUpdate();
    this.work();
  }

  private dropOutdated(): void {
    if (this.busy?.inputs === this.busy?.slot.wanted) return;
    this.abandon();
    this.work();
  }
}
