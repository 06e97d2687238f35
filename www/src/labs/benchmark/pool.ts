// Runs studies on as many workers as the device has cores or, for a figure, on one of the page's pool.

import type { Finding, PaperGame, Report, StudySettings } from "#wasm";
import { Engine } from "../../engine/engine";
import { catchProblem, type Problem, toProblem } from "../../engine/problem";
import { PageStudy, withFreed } from "../../engine/solver";
import { hasWorkers } from "../../engine/workers";
import { range } from "../../state/scenario";
import type { Row } from "../../ui/download";

/** What one game's study has found so far. */
export interface Study {
  game: PaperGame;
  settings: StudySettings;
  /** With their jobs. They are kept outside the wasm, so that they outlive a crash of it. */
  findings: [job: number, finding: Finding][];
  report: Report;
  jobs: number;
}

const REDRAW_MILLISECONDS = 300;
/** Each worker holds its own copy of the solver, so more would cost more memory than they save time. */
const MOST_WORKERS = 32;
/** A job that crashes is counted as failed and not run again. So many in a row end the study. */
const MOST_CRASHES = 5;

/** Reads a study that holds the findings so far. */
function read<T>({ game, settings, findings }: Study, work: (study: PageStudy) => T): T {
  return withFreed(new PageStudy(game, settings), (study) => {
    for (const [job, finding] of findings) study.record(job, finding);
    return work(study);
  });
}

export const newStudy = (game: PaperGame, settings: StudySettings): Study =>
  withFreed(new PageStudy(game, settings), (held) => ({
    report: held.report(),
    jobs: held.jobs,
    game,
    settings,
    findings: [],
  }));

export const rowsOf = (study: Study): Row[] => read(study, (held) => held.rows());

export class Pool {
  readonly jobs: number;
  done: number;
  running = true;
  problem?: Problem;
  private readonly queue: { study: Study; job: number }[];
  /** The studies with findings that their reports do not yet show. */
  private readonly changed = new Set<Study>();
  private readonly engines: Engine[] = [];
  private readonly began = performance.now();
  private readonly timer: number;
  private readonly inherited: number;
  private crashesInARow = 0;
  private refreshed = 0;

  /** It does the jobs that have no finding yet. `onChange` is called as results arrive, and once more when `running` turns false. */
  constructor(
    readonly studies: Study[],
    private readonly onChange: () => void,
    private readonly usesEveryCore: boolean,
  ) {
    // The games advance together, so that each has results early and the time left can be estimated.
    this.queue = this.studies
      .flatMap((study) => {
        const found = new Map(study.findings);
        return range(study.jobs).flatMap((job) => (found.has(job) ? [] : [{ study, job }]));
      })
      .sort((a, b) => b.job / b.study.jobs - a.job / a.study.jobs);
    this.jobs = studies.reduce((sum, { jobs }) => sum + jobs, 0);
    this.done = this.inherited = this.jobs - this.queue.length;
    this.timer = setInterval(() => this.refresh(), REDRAW_MILLISECONDS);
    const cores = usesEveryCore && hasWorkers() ? Math.min(navigator.hardwareConcurrency || 2, MOST_WORKERS) : 1;
    for (const _ of range(Math.min(cores, this.queue.length))) this.addWorker();
  }

  /** Unknown until a few jobs have ended. */
  get secondsLeft(): number | undefined {
    const seconds = (performance.now() - this.began) / 1000;
    const done = this.done - this.inherited;
    return done > 2 * this.engines.length ? (seconds * (this.jobs - this.done)) / done : undefined;
  }

  /** Frees the workers and keeps the results. */
  stop(): void {
    if (!this.running) return;
    this.running = false;
    clearInterval(this.timer);
    for (const engine of this.engines) engine.close();
    this.refresh();
  }

  private refresh(): void {
    this.refreshed = performance.now();
    for (const study of this.changed)
      catchProblem(() => Object.assign(study, { report: read(study, (held) => held.report()) }));
    this.changed.clear();
    this.onChange();
  }

  private addWorker(): void {
    const engine = new Engine(this.usesEveryCore);
    this.engines.push(engine);
    this.work(engine).catch((thrown) => {
      this.problem = toProblem(thrown);
      this.stop();
    });
  }

  private async work(engine: Engine): Promise<void> {
    for (let next = this.queue.pop(); next; next = this.queue.pop()) {
      const { study, job } = next;
      const finding = await this.finish(engine, study, job);
      study.findings.push([job, finding]);
      this.changed.add(study);
      if (++this.done === this.jobs) this.stop();
      // No timer fires while the page is being printed.
      else if (performance.now() - this.refreshed > REDRAW_MILLISECONDS) this.refresh();
    }
  }

  /** Never settles if the pool stops first. */
  private async finish(engine: Engine, { game, settings }: Study, job: number): Promise<Finding> {
    try {
      const finding = await engine.ask("finding", game, settings, job);
      this.crashesInARow = 0;
      return finding;
    } catch (thrown) {
      const { crashed, message } = toProblem(thrown);
      if (!crashed || ++this.crashesInARow >= MOST_CRASHES) throw thrown;
      return { failure: message };
    }
  }
}
