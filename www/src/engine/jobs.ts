// The one protocol between the page and a worker. A request starts a job or goes on with it, for one slice of time.
// A job is a function, or a generator that yields its results as they come and `undefined` wherever it may be paused.

import { Crash } from "./crash";
import * as flowQuestions from "./flow-questions";
import * as homeworkJobs from "./homework-jobs";
import { type Problem, toReport } from "./problem";
import * as questions from "./questions";
import { run } from "./run-job";
import { openStep } from "./step-job";
import { bestMixes, climb, finding, mixLattices, sweep } from "./tasks";

const JOBS = {
  ...questions,
  ...flowQuestions,
  ...homeworkJobs,
  bestMixes,
  climb,
  finding,
  mixLattices,
  openStep,
  run,
  sweep,
};

export type JobName = keyof typeof JOBS;
export type Inputs<Name extends JobName> = Parameters<(typeof JOBS)[Name]>;
export type Item<Name extends JobName> =
  ReturnType<(typeof JOBS)[Name]> extends Generator<infer Yielded, unknown, never>
    ? NonNullable<Yielded>
    : ReturnType<(typeof JOBS)[Name]>;

export interface Request {
  /** Starts this job, and ends the one before it. */
  job?: JobName;
  inputs: unknown[];
  milliseconds: number;
  /** For a job that is steered. It is resumed just once, with this. */
  order?: object;
}

export interface Reply {
  items?: unknown[];
  done?: boolean;
  problem?: Problem;
}

/** What a worker sends: replies in the order asked and, once, the name of a lock that it holds for as long as it lives. */
export type WorkerMessage = Reply | { lock: string };

/** Serves a worker and the page's own thread alike. */
export class Server {
  private live?: Generator<unknown, unknown, unknown>;

  serve(request: Request): Reply {
    try {
      return this.slice(request);
    } catch (thrown) {
      return { problem: toReport(thrown) };
    }
  }

  /** Frees what the job holds. */
  end(): void {
    this.live?.return(undefined);
    this.live = undefined;
  }

  private slice({ job, inputs, milliseconds, order }: Request): Reply {
    if (job) {
      this.end();
      const result = (JOBS[job] as (...inputs: unknown[]) => unknown)(...inputs);
      if (Object(result)[Symbol.toStringTag] !== "Generator") return { items: [result], done: true };
      this.live = result as Generator;
    }
    if (!this.live) throw new Crash("working in the background", "its worker was ended");
    const [items, deadline]: [unknown[], number] = [[], performance.now() + milliseconds];
    do {
      const { value, done } = this.live.next(order);
      if (done) return { items, done };
      if (value !== undefined) items.push(value);
    } while (!order && performance.now() < deadline);
    return { items };
  }
}
