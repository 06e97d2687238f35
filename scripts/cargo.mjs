// Cargo, for the build scripts.
import { execFileSync } from "node:child_process";

export const WASM = "wasm32-unknown-unknown";

/** @type {(flags: string[], input?: Uint8Array) => Buffer} */
const run = (flags, input) =>
  execFileSync("cargo", flags, { input, stdio: ["pipe", "pipe", "inherit"], maxBuffer: 1e8 });

/** @type {(...flags: string[]) => Buffer} */
export const cargo = (...flags) => run(flags);

/** @type {(flags: string[], input?: Uint8Array) => Buffer} */
export const bundler = (flags, input) =>
  run(["run", "--quiet", "--profile", "tool", "--package", "bundler", "--", ...flags], input);

/** @type {(...flags: string[]) => any} */
export const metadata = (...flags) => JSON.parse(cargo("metadata", "--format-version", "1", ...flags).toString());
