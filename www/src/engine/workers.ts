// The pool of workers that all views and elements on a page share. A job borrows one worker until it ends, so that
// its crash, or its being ended, harms no other job.

import { type Backend, openLocal, openWorker } from "./backends";
import type { Reply, Request } from "./jobs";
import { loadWasm } from "./wasm";

/** Short jobs take turns on this many workers. */
const POOL_SIZE = 2;
/** A job that has taken this long gives up its place in the pool and keeps its worker, so that no one waits for it. */
const LONG_MILLISECONDS = 250;
/** Long jobs included. A run that is paused does not count. */
const MOST_BUSY = (navigator.hardwareConcurrency || 2) + 4;
/** A worker's memory never shrinks, so one that is not used for this long is ended. */
const IDLE_MILLISECONDS = 10_000;

const idle = new Map<Backend, number>();
const leases = new Set<Lease>();
const waiting: (() => void)[] = [];
let timer: number | undefined;
let workersForbidden = false;
let hurryEnds = 0;

export const hasWorkers = (): boolean => !workersForbidden;

export const isQuiet = (): boolean => waiting.length === 0 && ![...leases].some(({ isBusy }) => isBusy);

const isHurried = (): boolean => performance.now() < hurryEnds;

/** Printing waits for no worker and no timer. So for this long, new jobs run on this thread without a pause. */
export function hurry(milliseconds: number): void {
  hurryEnds = performance.now() + milliseconds;
  admit();
}

function admit(): void {
  const count = (counts: (lease: Lease) => boolean): number => [...leases].filter(counts).length;
  const hasRoom = (): boolean =>
    isHurried() || (count(({ isLong }) => !isLong) < POOL_SIZE && count(({ isBusy }) => isBusy) < MOST_BUSY);
  while (waiting.length > 0 && hasRoom()) waiting.shift()?.();
  clearTimeout(timer);
  if (waiting.length > 0) timer = setTimeout(admit, LONG_MILLISECONDS / 5);
}

function takeFromIdle(backend: Backend): Backend {
  clearTimeout(idle.get(backend));
  idle.delete(backend);
  return backend;
}

const close = (backend: Backend): void => takeFromIdle(backend).close();

function rest(backend: Backend): void {
  if (backend.isWorker) idle.set(backend, setTimeout(close, IDLE_MILLISECONDS, backend));
  else backend.close();
}

async function freeBackend(): Promise<Backend> {
  if (isHurried()) return openLocal(isHurried);
  // The one used last, so that those that are not needed run out their time.
  const rested = [...idle.keys()].findLast(({ isOpen }) => isOpen);
  if (rested) return takeFromIdle(rested);
  const worker = workersForbidden ? undefined : await openWorker(await loadWasm()).catch(() => undefined);
  workersForbidden = !worker;
  return worker ?? openLocal(isHurried);
}

/** One job's hold on a worker. It waits for a place in the pool, unless it is `urgent`. */
export class Lease {
  /** When the slice that is being worked on was asked for. */
  askedAt?: number;
  /** Never settles if the lease ends first. */
  private readonly granted: Promise<Backend>;
  private held?: { backend: Backend; since: number };
  private hasEnded = false;

  constructor(urgent: boolean) {
    this.granted = new Promise((grant) => {
      const begin = async (): Promise<void> => {
        if (this.hasEnded) return;
        leases.add(this);
        const backend = await freeBackend();
        if (this.hasEnded) return rest(backend);
        this.held = { backend, since: performance.now() };
        grant(backend);
      };
      if (urgent) begin();
      else waiting.push(begin);
      admit();
    });
  }

  get isLong(): boolean {
    return this.held !== undefined && performance.now() - this.held.since > LONG_MILLISECONDS;
  }

  get isBusy(): boolean {
    return !this.held || this.askedAt !== undefined;
  }

  /** Never answers once the lease has ended. */
  async ask(request: () => Request): Promise<Reply> {
    const backend = await this.granted;
    if (this.hasEnded) return new Promise(() => undefined);
    this.askedAt = performance.now();
    const reply = await backend.ask(request());
    this.askedAt = undefined;
    if (reply.problem?.crashed) backend.close();
    return reply;
  }

  /** A worker that is in the middle of a slice is ended, and any other goes back to the pool. */
  end(): void {
    if (this.held) (this.askedAt === undefined ? rest : close)(this.held.backend);
    [this.hasEnded, this.held] = [true, undefined];
    leases.delete(this);
    admit();
  }
}
