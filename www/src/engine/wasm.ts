import packed from "inline:wasm";
import { XzReadableStream } from "xz-decompress";
import init from "#wasm";
import { join } from "./streams";

let loading: Promise<ArrayBuffer> | undefined;

/** Starts the solver on this thread, once. Resolves to its bytes, for workers to start from. */
export function loadWasm(): Promise<ArrayBuffer> {
  loading ??= unpack().then(async (bytes) => {
    await init({ module_or_path: bytes });
    return bytes;
  });
  return loading;
}

function unpack(): Promise<ArrayBuffer> {
  const text = atob(packed);
  const bytes = new Uint8Array(text.length);
  for (let at = 0; at < text.length; at++) bytes[at] = text.charCodeAt(at);
  return new Response(new XzReadableStream(new Blob([bytes]).stream())).arrayBuffer().then(join);
}
