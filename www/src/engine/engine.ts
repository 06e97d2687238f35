import workerSource from "inline:worker";
import { createJobs, type Jobs, type Reply, type Request, serve } from "./jobs";
import { loadWasm } from "./wasm";

interface Backend {
  ask(request: Request): Promise<Reply>;
  close(): void;
}

let workersForbidden = false;
let workerAddress: string | undefined;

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

  /** Rejects with a `Problem`. Never settles if the engine is closed first. */
  async call<Job extends keyof Jobs>(job: Job, ...inputs: Parameters<Jobs[Job]>): Promise<ReturnType<Jobs[Job]>> {
    this.backend ??= openBackend();
    const { value, problem } = await (await this.backend).ask({ job, inputs });
    if (problem) throw problem;
    return value as ReturnType<Jobs[Job]>;
  }

  /** Drops all work. The next call starts afresh. */
  close(): void {
    this.backend?.then((backend) => backend.close());
    this.backend = undefined;
  }
}

async function openBackend(): Promise<Backend> {
  const wasm = await loadWasm();
  const worker = workersForbidden ? undefined : await openWorker(wasm).catch(() => undefined);
  workersForbidden = !worker;
  return worker ?? openLocal();
}

function openWorker(wasm: ArrayBuffer): Promise<Backend> {
  return new Promise((resolve, reject) => {
    workerAddress ??= URL.createObjectURL(new Blob([workerSource], { type: "text/javascript" }));
    const worker = new Worker(workerAddress);
    const backend: Backend = {
      ask: (request) =>
        new Promise((answer) => {
          waiting.push(answer);
          worker.postMessage(request);
        }),
      close: () => worker.terminate(),
    };
    const waiting: ((reply: Reply) => void)[] = [() => resolve(backend)];
    worker.onmessage = ({ data }: MessageEvent<Reply>) => waiting.shift()?.(data);
    worker.onerror = (event) => {
      event.preventDefault();
      reject(event);
    };
    worker.postMessage(wasm);
  });
}

function openLocal(): Backend {
  const jobs = createJobs();
  let open = true;
  return {
    ask: (request) => new Promise((answer) => setTimeout(() => open && answer(serve(jobs, request)))),
    close: () => {
      open = false;
      jobs.freeRun();
    },
  };
}
