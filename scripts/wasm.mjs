// Builds pkg/, or tests in a browser, with the settings in wasm-pack.toml: `node scripts/wasm.mjs build|test`.
// QUICK=1 skips link-time optimisation and wasm-opt, which gives a larger page sooner.
import { execFileSync } from "node:child_process";
import { readFileSync, writeFileSync } from "node:fs";
import { parse } from "smol-toml";
import { bundler, cargo, metadata, WASM } from "./cargo.mjs";

const { build, optimize, test } = parse(readFileSync("wasm-pack.toml", "utf8"));

/** @type {(command: string, ...flags: string[]) => unknown} */
const run = (command, ...flags) => execFileSync(command, flags, { stdio: "inherit" });

/**
 * A Node project has no DOM types, so those that wasm-bindgen names give way to their shapes.
 * @type {(types: string) => string}
 */
const portable = (types) =>
  `/// <reference lib="esnext.disposable" />\n${types}`
    .replace(/(type InitInput =).*/, "$1 string | object;")
    .replace(/(type SyncInitInput =).*/, "$1 object;")
    .replaceAll(": WebAssembly.Memory", ": { readonly buffer: ArrayBuffer; grow(pages: number): number }")
    .replaceAll(": WebAssembly.Table", ": object")
    .replaceAll(": HTMLCanvasElement", ': { getContext(kind: "2d"): unknown }');

if (process.argv[2] === "test") {
  run("wasm-pack", "test", "--headless", `--${test.browser}`);
} else {
  const [profile, stem] = [process.env.QUICK ? "quick" : "release", `${build["out-dir"]}/${build["out-name"]}`];
  cargo("build", "--lib", "--target", WASM, "--profile", profile);
  const compiled = `${metadata("--no-deps").target_directory}/${WASM}/${profile}/stackelberg.wasm`;
  bundler(["bind", compiled, build["out-dir"], build["out-name"]]);
  writeFileSync(`${stem}.d.ts`, portable(readFileSync(`${stem}.d.ts`, "utf8")));
  if (profile === "release")
    run("node", "node_modules/binaryen/bin/wasm-opt", ...optimize.flags, `${stem}_bg.wasm`, "-o", `${stem}_bg.wasm`);
}
