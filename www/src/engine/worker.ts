import { initSync } from "#wasm";
import { createJobs, type Request, serve } from "./jobs";
import { packReply, unpackInputs } from "./transfer";

const jobs = createJobs();

// A worker that is killed sends no event, but its lock comes free. Locks are missing or refused on some hosts.
const lock = `stackelberg-worker-${Math.random()}`;
navigator.locks?.request(lock, () => new Promise(() => self.postMessage({ lock }))).catch(() => undefined);

let answered = Promise.resolve();

async function answer({ job, inputs }: Request): Promise<void> {
  const reply = serve(jobs, { job, inputs: await unpackInputs(inputs) });
  packReply(reply);
  self.postMessage(reply);
}

// The first message is the wasm; the rest are requests, answered in order.
self.onmessage = ({ data }: MessageEvent<ArrayBuffer | Request>): void => {
  if ("job" in data) {
    answered = answered.then(() => answer(data)).catch(reportError);
  } else {
    initSync({ module: data });
    self.postMessage({});
  }
};
