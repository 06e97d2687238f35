// Runs studies on as many workers as the device has cores.

import { PageStudy, type PaperGame, type Report, type StudySettings } from "#wasm";
import { Engine } from "../../engine/engine";
import { type Problem, toProblem } from "../../engine/problem";
import { range } from "../../state/scenario";
import type { Row } from "../../ui/download";

/** What one game's study has found so far. */
export interface Results {
  settings: StudySettings;
  report: Report;
  rows(): Row[];
  done: number;
  jobs: number;
}

interface Entry {
  game: PaperGame;
  study: PageStudy;
  results: Results;
}

const REDRAW_MILLISECONDS = 300;
/** Each worker holds its own copy of the solver, so more would cost more memory than they save time. */
const MOST_WORKERS = 32;

export class Pool {
  readonly results = new Map<PaperGame, Results>();
  readonly jobs: number;
  done = 0;
  running = true;
  problem?: Problem;
  private readonly entries: Entry[];
  private readonly queue: { entry: Entry; job: number }[];
  private readonly engines: Engine[] = [];
  private readonly began = performance.now();
  private readonly timer = setInterval(() => this.refresh(), REDRAW_MILLISECONDS);

  /** `onChange` is called as results arrive, and once more when `running` turns false. */
  constructor(
    studies: [PaperGame, StudySettings][],
    private readonly onChange: () => void,
  ) {
    this.entries = studies.map(([game, settings]) => {
      const study = new PageStudy(game, settings);
      const results = { settings, report: study.report(), rows: () => study.rows(), done: 0, jobs: study.jobs };
      this.results.set(game, results);
      return { game, study, results };
    });
    // The games advance together, so that each has results early and the pace so far foretells the rest.
    this.queue = this.entries
      .flatMap((entry) => range(entry.results.jobs).map((job) => ({ entry, job })))
      .sort((a, b) => b.job / b.entry.results.jobs - a.job / a.entry.results.jobs);
    this.jobs = this.queue.length;
    this.addWorker();
  }

  /** Unknown until a few jobs have ended. */
  get secondsLeft(): number | undefined {
    const seconds = (performance.now() - this.began) / 1000;
    return this.done > 2 * this.engines.length ? (seconds * (this.jobs - this.done)) / this.done : undefined;
  }

  /** Frees the workers and keeps the results. */
  stop(): void {
    if (!this.running) return;
    this.running = false;
    clearInterval(this.timer);
    for (const engine of this.engines) engine.close();
    for (const { study, results } of this.entries) {
      const rows = study.rows();
      Object.assign(results, { report: study.report(), rows: () => rows });
      study.free();
    }
    this.onChange();
  }

  private refresh(): void {
    for (const { study, results } of this.entries) results.report = study.report();
    this.onChange();
  }

  private addWorker(): void {
    const engine = new Engine();
    this.engines.push(engine);
    this.work(engine).catch((thrown) => {
      this.problem = toProblem(thrown);
      this.stop();
    });
  }

  private async work(engine: Engine): Promise<void> {
    for (let next = this.queue.pop(); next; next = this.queue.pop()) {
      const { game, study, results } = next.entry;
      for (let ended = false; !ended; ) {
        const finding = await engine.call("workOnStudy", game, results.settings, next.job, Engine.sliceMilliseconds);
        if (!this.running) return;
        this.grow();
        if (finding) study.record(next.job, finding);
        ended = finding !== undefined;
      }
      results.done++;
      if (++this.done === this.jobs) this.stop();
    }
  }

  /** Whether workers are allowed is known only once one engine has answered. */
  private grow(): void {
    const wanted = Engine.sharesThread ? 1 : Math.min(navigator.hardwareConcurrency || 2, MOST_WORKERS);
    while (this.engines.length < wanted && this.queue.length > 0) this.addWorker();
  }
}
