import packed from "inline:wasm";
import init from "#wasm";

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
  const gzipped = new Uint8Array(text.length);
  for (let at = 0; at < text.length; at++) gzipped[at] = text.charCodeAt(at);
  return new Response(new Blob([gzipped]).stream().pipeThrough(new DecompressionStream("gzip"))).arrayBuffer();
}
