// The package's entry under Node, where the solver can load itself: no `init` call is needed.
import { readFileSync } from "node:fs";
import { initSync } from "../pkg/stackelberg.js";

initSync({ module: readFileSync(new URL("../pkg/stackelberg_bg.wasm", import.meta.url)) });

export * from "../pkg/stackelberg.js";
export { default } from "../pkg/stackelberg.js";
