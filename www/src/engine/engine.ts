import type { Inputs, Item, JobName, Request } from "./jobs";
import { hasWorkers, Lease } from "./workers";

/** A worker that spends this long on one slice of outdated work is replaced, not waited for. */
const STUCK_MILLISECONDS = 700;

/** One piece of work's hold on an engine. */
export interface Turn {
  /** Set once its owner has asked for other work, which waits for this to end. */
  outdated: boolean;
  /** What each slice of a job gives. Throws a `Problem`. Leaving the loop cancels the job. */
  stream<Name extends JobName>(job: Name, inputs: Inputs<Name>, order?: () => object): AsyncGenerator<Item<Name>[]>;
}

type Work = (turn: Turn) => Promise<unknown>;

/** Runs jobs one at a time: on one of the pool's workers where the host allows them, and otherwise on this thread. */
export class Engine {
  private readonly waiting = new Map<object, Work>();
  private running?: { owner: object; turn: Turn; watch: number; lease?: Lease };

  /** An `urgent` engine's jobs do not wait for a place in the pool. */
  constructor(private readonly urgent = false) {}

  /** How long a slice of work may take without making the page stutter. */
  static get sliceMilliseconds(): number {
    return hasWorkers() ? 40 : 10;
  }

  /** One question, on an engine of its own. */
  static once<Name extends JobName>(job: Name, ...inputs: Inputs<Name>): Promise<Item<Name>> {
    return new Engine().ask(job, ...inputs);
  }

  /** Owners take turns, and each has only its newest work waiting. Work never settles if the engine is closed under it. */
  run(owner: object, work: Work): void {
    if (this.running?.owner === owner) this.running.turn.outdated = true;
    this.waiting.set(owner, work);
    this.next();
  }

  /** A job's last item. */
  ask<Name extends JobName>(job: Name, ...inputs: Inputs<Name>): Promise<Item<Name>> {
    const last = async (turn: Turn): Promise<Item<Name>> => {
      let all: Item<Name>[] = [];
      for await (const items of turn.stream(job, inputs)) all = all.concat(items);
      return all.at(-1) as Item<Name>;
    };
    return new Promise((resolve, reject) => this.run({}, (turn) => last(turn).then(resolve, reject)));
  }

  /** Drops all work. The next starts afresh. */
  close(): void {
    this.waiting.clear();
    this.endTurn();
  }

  private async next(): Promise<void> {
    const [first] = this.waiting;
    if (this.running || !first) return;
    const [owner, work] = first;
    this.waiting.delete(owner);
    const turn: Turn = { outdated: false, stream: (...request) => this.stream(turn, ...request) };
    this.running = { owner, turn, watch: setInterval(() => this.replaceIfStuck(), STUCK_MILLISECONDS / 4) };
    await work(turn).finally(() => this.running?.turn === turn && this.endTurn());
  }

  private endTurn(): void {
    if (this.running) this.running.turn.outdated = true;
    clearInterval(this.running?.watch);
    this.running?.lease?.end();
    this.running = undefined;
    this.next();
  }

  private replaceIfStuck(): void {
    const { turn, lease: { askedAt = Number.POSITIVE_INFINITY } = {} } = this.running ?? {};
    if (turn?.outdated && performance.now() - askedAt >= STUCK_MILLISECONDS) this.endTurn();
  }

  private async *stream<Name extends JobName>(
    turn: Turn,
    job: Name,
    inputs: Inputs<Name>,
    order?: () => object,
  ): AsyncGenerator<Item<Name>[]> {
    const { running } = this;
    for (let start: object = { job, inputs }; running?.turn === turn && running === this.running; start = {}) {
      running.lease ??= new Lease(this.urgent);
      const request = (): Request => ({
        inputs: [],
        ...start,
        milliseconds: Engine.sliceMilliseconds,
        order: order?.(),
      });
      const { items = [], done, problem } = await running.lease.ask(request);
      if (problem) throw problem;
      yield items as Item<Name>[];
      if (done) return;
    }
  }
}
