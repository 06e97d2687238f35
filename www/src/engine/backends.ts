// The two places where jobs can run.

import workerSource from "inline:worker";
import { Crash } from "./crash";
import { type Reply, type Request, Server, type WorkerMessage } from "./jobs";
import { toProblem } from "./problem";
import { packInputs, unpackReply } from "./transfer";

export interface Backend {
  readonly isWorker: boolean;
  readonly isOpen: boolean;
  ask(request: Request): Promise<Reply>;
  close(): void;
}

let workerAddress: string | undefined;

/** Rejects if the worker does not start. If it dies later, whatever is asked of it fails. */
export function openWorker(wasm: WebAssembly.Module): Promise<Backend> {
  return new Promise((resolve, reject) => {
    workerAddress ??= URL.createObjectURL(
      new Blob([`const glue=(${wasmGlue})();`, workerSource], { type: "text/javascript" }),
    );
    const worker = new Worker(workerAddress);
    let state: "starting" | "open" | "closed" = "starting";
    let death: Reply | undefined;
    let sent = Promise.resolve();
    const close = (): void => {
      state = "closed";
      worker.terminate();
    };
    const ask = (request: Request): Promise<Reply> =>
      new Promise((answer) => {
        if (death) return answer(death);
        waiting.push(answer);
        // Replies come in the order asked, so a small request must not overtake a large one.
        sent = sent
          .then(async () => worker.postMessage({ ...request, inputs: await packInputs(request.inputs) }))
          .catch(() => die("the game could not be sent to it"));
      });
    const started = ({ problem }: Reply): void => {
      state = problem ? "closed" : "open";
      if (problem) reject(problem);
      else
        resolve({
          ask,
          close,
          isWorker: true,
          get isOpen() {
            return state === "open";
          },
        });
    };
    const waiting = [started];
    const die = (cause: string): void => {
      if (state === "closed") return;
      close();
      death = { problem: toProblem(new Crash("working in the background", cause)) };
      for (const answer of waiting) answer(death);
    };
    worker.onmessage = ({ data }: MessageEvent<WorkerMessage>) => {
      if ("lock" in data) return onRelease(data.lock, () => die("its worker was ended"));
      unpackReply(data);
      return waiting.shift()?.(data);
    };
    worker.onmessageerror = () => die("its answer could not be read");
    worker.onerror = (event) => {
      event.preventDefault();
      die(event.message || "its worker failed");
    };
    worker.postMessage(wasm);
  });
}

async function onRelease(lock: string, released: () => void): Promise<void> {
  // A lock that this page cannot see would be granted at once, and pass for a death.
  const { held } = await navigator.locks.query();
  if (held?.some(({ name }) => name === lock)) navigator.locks.request(lock, released);
}

/** Stands in for a worker, on the page's own thread. The page gets a turn between slices, unless it `isHurried`. */
export function openLocal(isHurried: () => boolean): Backend {
  const server = new Server();
  const backend = {
    isWorker: false,
    isOpen: true,
    ask: (request: Request): Promise<Reply> =>
      new Promise((answer) =>
        (isHurried() ? queueMicrotask : setTimeout)(() => backend.isOpen && answer(server.serve(request))),
      ),
    close: (): void => {
      backend.isOpen = false;
      server.end();
    },
  };
  return backend;
}
