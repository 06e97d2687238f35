import { initSync } from "#wasm";
import { createJobs, type Request, serve } from "./jobs";

const jobs = createJobs();

// The first message is the wasm; the rest are requests, answered in order.
self.onmessage = ({ data }: MessageEvent<ArrayBuffer | Request>): void => {
  if ("job" in data) {
    self.postMessage(serve(jobs, data));
  } else {
    initSync({ module: data });
    self.postMessage({});
  }
};
