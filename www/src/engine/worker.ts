import { initSync } from "#wasm";
import { createJobs, type Request, serve } from "./jobs";

const jobs = createJobs();

// A worker that is killed sends no event, but its lock comes free. Locks are missing or refused on some hosts.
const lock = `stackelberg-worker-${Math.random()}`;
navigator.locks?.request(lock, () => new Promise(() => self.postMessage({ lock }))).catch(() => undefined);

// The first message is the wasm; the rest are requests, answered in order.
self.onmessage = ({ data }: MessageEvent<ArrayBuffer | Request>): void => {
  if ("job" in data) {
    self.postMessage(serve(jobs, data));
  } else {
    initSync({ module: data });
    self.postMessage({});
  }
};
