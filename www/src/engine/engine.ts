import { type Backend, openLocal, openWorker } from "./backends";
import type { Jobs } from "./jobs";
import { loadWasm } from "./wasm";

let workersForbidden = false;

/** Somewhere to run jobs: a worker where the host allows one, otherwise this thread. */
export class Engine {
  private backend?: Promise<Backend>;

  /** How long a slice of work may take without making the page stutter. */
  static get sliceMilliseconds(): number {
    return workersForbidden ? 10 : 40;
  }

  /** Whether jobs run on the page's own thread. Known once any engine has answered. */
  static get sharesThread(): boolean {
    return workersForbidden;
  }

  /** Rejects with a `Problem`. Never settles if the engine is closed first. After a crash, the next call starts afresh. */
  async call<Job extends keyof Jobs>(job: Job, ...inputs: Parameters<Jobs[Job]>): Promise<ReturnType<Jobs[Job]>> {
    this.backend ??= this.open();
    const { backend } = this;
    const { value, problem } = await (await backend).ask({ job, inputs });
    if (problem?.crashed && backend === this.backend) this.close();
    if (problem) throw problem;
    return value as ReturnType<Jobs[Job]>;
  }

  /** One call, on an engine of its own. */
  static async once<Job extends keyof Jobs>(
    job: Job,
    ...inputs: Parameters<Jobs[Job]>
  ): Promise<ReturnType<Jobs[Job]>> {
    const engine = new Engine();
    return engine.call(job, ...inputs).finally(() => engine.close());
  }

  /** Drops all work. The next call starts afresh. */
  close(): void {
    this.backend?.then((backend) => backend.close());
    this.backend = undefined;
  }

  private async open(): Promise<Backend> {
    const wasm = await loadWasm();
    const worker = workersForbidden ? undefined : await openWorker(wasm, () => this.close()).catch(() => undefined);
    workersForbidden = !worker;
    return worker ?? openLocal();
  }
}
