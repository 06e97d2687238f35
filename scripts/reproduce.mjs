// Runs the paper's study on all cores: `make reproduce ARGS="--help"`.
import { mkdirSync, writeFileSync } from "node:fs";
import { availableParallelism } from "node:os";
import { join } from "node:path";
import { parseArgs } from "node:util";
import { isMainThread, parentPort, Worker, workerData } from "node:worker_threads";
import { PageStudy, PageTable } from "../node/solver.mjs";

/** @import { Means, PageStudy, PaperGame, Report, StudySettings } from "../pkg/stackelberg.js" */

const USAGE = `Runs the paper's whole study, or the part that these flags pick. Ctrl+C keeps the results so far.
  --games LIST      of subsidy, security and insurance
  --methods LIST    of search, gradient, slsqp, trust-region, reformulation and initial
  --sweep LIST      budgets or risk aversions, in rising order
  --seeds N         how many instances
  --first-seed N    the seed that they count from
  --size N          actions per follower, targets or customers
  --steps N         each run's budget of steps or evaluations
  --workers N       threads; the default is one for each core
  --out FOLDER      for the CSV files; the default is results
Lists are separated by commas.`;

/** @type {() => { games: PaperGame[], settings: StudySettings, workers: number, out: string } | undefined} */
function readFlags() {
  const names = ["games", "methods", "sweep", "seeds", "first-seed", "size", "steps", "workers", "out"];
  const options = { ...Object.fromEntries(names.map((name) => [name, { type: "string" }])), help: { type: "boolean" } };
  const { values } = parseArgs({ options });
  if (values.help) return undefined;
  // What is no number stays text, so that the study's own check quotes it.
  const number = (text) => (text?.trim() && Number.isFinite(Number(text)) ? Number(text) : text);
  const workers = number(values.workers) ?? availableParallelism();
  if (!Number.isInteger(workers) || workers < 1) throw new Error("--workers: must be a whole number, 1 or more");
  const settings = {
    methods: values.methods?.split(","),
    sweep: values.sweep?.split(",").map(number),
    seeds: number(values.seeds),
    firstSeed: number(values["first-seed"]),
    size: number(values.size),
    steps: number(values.steps),
  };
  const games = [...new Set((values.games ?? "subsidy,security,insurance").split(","))];
  return { games, settings, workers, out: values.out ?? "results" };
}

/**
 * Resolves to whether every job was done.
 * @type {(studies: Map<PaperGame, PageStudy>, settings: StudySettings, threads: number) => Promise<boolean>}
 */
function runJobs(studies, settings, threads) {
  const queue = [...studies]
    .flatMap(([game, { jobs }]) => Array.from({ length: jobs }, (_, job) => ({ game, job, place: job / jobs })))
    .sort((a, b) => b.place - a.place);
  const [total, began, workers] = [queue.length, performance.now(), []];
  let [done, shown] = [0, began];
  const showProgress = () => {
    if (performance.now() - shown < (process.stderr.isTTY ? 200 : 10_000) && done < total) return;
    shown = performance.now();
    const left = Math.ceil(((shown - began) * (total - done)) / done / 1000);
    const line = `${done} of ${total} jobs, about ${Math.floor(left / 60)} min ${left % 60} s left`;
    process.stderr.write(process.stderr.isTTY ? `\r${line}\x1b[K` : `${line}\n`);
  };
  return new Promise((resolve, reject) => {
    process.once("SIGINT", () => resolve(false));
    if (total === 0) resolve(true);
    while (workers.length < threads && queue.length > 0) {
      const worker = new Worker(new URL(import.meta.url), { workerData: settings });
      worker.on("error", reject).on("message", ({ game, job, finding }) => {
        studies.get(game).record(job, finding);
        done++;
        showProgress();
        if (done === total) resolve(true);
        else if (queue.length > 0) worker.postMessage(queue.pop());
      });
      worker.postMessage(queue.pop());
      workers.push(worker);
    }
  }).finally(() => Promise.all(workers.map((worker) => worker.terminate())));
}

/** @type {(rows: (string | number)[][]) => string} */
function aligned(rows) {
  const widths = rows[0].map((_, k) => Math.max(...rows.map((row) => String(row[k]).length)));
  const pad = (cell, k) => (k === 0 ? String(cell).padEnd(widths[k]) : String(cell).padStart(widths[k]));
  return rows.map((row) => row.map(pad).join("  ")).join("\n");
}

/** @type {(report: Report) => string} */
function summary({ plan, means, published, timings, failures }) {
  const fixed = (value) => value?.toFixed(3) ?? "-";
  const banded = (pair, unit = 1) => (pair ? `${fixed(unit * pair[0])} ± ${fixed(unit * pair[1])}` : "-");
  /** @type {(ours: Means) => (string | number)[]} */
  const row = ({
    method,
    value,
    seeds,
    objective,
    claimed,
    gain,
    violation,
    infeasible,
    unsettled,
    unfinished,
    seconds,
  }) => {
    const theirs = published.find((each) => each.method === method && each.value === value);
    const ours = [fixed(claimed?.[0]), fixed(objective[0]), banded(gain), fixed(violation[0]), fixed(seconds)];
    const trouble = [infeasible, unsettled, unfinished].join("/");
    return [method, value, seeds, ...ours, trouble, banded(theirs?.gain), fixed(theirs?.violation[0])];
  };
  const header = "method,value,seeds,claimed,got,gain,violation,seconds,trouble,published gain,published violation";
  const times = timings.map(({ size, forward, backward }) => [size, banded(forward, 1000), banded(backward, 1000)]);
  return [
    `\n${plan.game}, size ${plan.size}`,
    aligned([header.split(","), ...means.map(row)]),
    "Trouble counts the runs that were infeasible / unsettled / not converged.",
    ...(published.length > 0
      ? [
          `Published: Wang et al., guaguakai/equilibrium_gradient${plan.paperSeeds ? "" : ", over other seeds than these"}.`,
        ]
      : []),
    ...plan.refusals.map(([, reason]) => `Left out: ${reason}.`),
    ...[...new Set(failures)].map((reason) => `No result: ${reason}.`),
    aligned([["size", "forward ms", "backward ms"], ...times]),
  ].join("\n");
}

/** @type {() => Promise<void>} */
async function main() {
  const flags = readFlags();
  if (!flags) return console.log(USAGE);
  const studies = new Map(flags.games.map((game) => [game, new PageStudy(game, flags.settings)]));
  mkdirSync(flags.out, { recursive: true });
  const complete = await runJobs(studies, flags.settings, flags.workers);
  for (const [game, study] of studies) {
    const file = join(flags.out, `${game}.csv`);
    writeFileSync(file, PageTable.toCsv(study.rows()));
    console.log(`\n${summary(study.report())}\nEvery run is in ${file}.`);
  }
  if (!complete) throw new Error("Stopped early: these results are incomplete.");
}

if (isMainThread) {
  await main().catch(({ message }) => {
    console.error(message);
    process.exitCode = 1;
  });
} else {
  parentPort.on("message", ({ game, job }) => {
    const study = new PageStudy(game, workerData);
    let finding;
    while (!finding) finding = study.work(job, 1000);
    study.free();
    parentPort.postMessage({ game, job, finding });
  });
}
