import packed from "inline:wasm";
import { XzReadableStream } from "xz-decompress";
import { initSync } from "#wasm";
import { join } from "./streams";

let loading: Promise<WebAssembly.Module> | undefined;

/** Compiles the solver and starts it on this thread, once. Workers start from the same module. */
export function loadWasm(): Promise<WebAssembly.Module> {
  loading ??= unpack().then(async (bytes) => {
    const compiled = await WebAssembly.compile(bytes);
    initSync({ module: compiled });
    return compiled;
  });
  return loading;
}

function unpack(): Promise<ArrayBuffer> {
  const text = atob(packed);
  const bytes = new Uint8Array(text.length);
  for (let at = 0; at < text.length; at++) bytes[at] = text.charCodeAt(at);
  return new Response(new XzReadableStream(new Blob([bytes]).stream())).arrayBuffer().then(join);
}
