import { initSync } from "#wasm";
import { type Request, Server } from "./jobs";
import { packReply, unpackInputs } from "./transfer";

const server = new Server();

// A worker that is killed sends no event, but its lock comes free. Locks are missing or refused on some hosts.
const lock = `stackelberg-worker-${Math.random()}`;
navigator.locks?.request(lock, () => new Promise(() => self.postMessage({ lock }))).catch(() => undefined);

let answered = Promise.resolve();

async function answer(request: Request): Promise<void> {
  const reply = server.serve({ ...request, inputs: await unpackInputs(request.inputs) });
  packReply(reply);
  self.postMessage(reply);
}

// The first message is the compiled wasm; the rest are requests, answered in order.
self.onmessage = ({ data }: MessageEvent<WebAssembly.Module | Request>): void => {
  if ("inputs" in data) {
    answered = answered.then(() => answer(data)).catch(reportError);
  } else {
    initSync({ module: data });
    self.postMessage({});
  }
};
self.onmessageerror = (): void => reportError(new Error("a message to its worker could not be read"));
