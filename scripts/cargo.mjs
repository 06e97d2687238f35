// Cargo, for the build scripts.
import { execFileSync } from "node:child_process";

export const WASM = "wasm32-unknown-unknown";

/** @type {(...flags: string[]) => Buffer} */
export const cargo = (...flags) =>
  execFileSync("cargo", flags, { stdio: ["ignore", "pipe", "inherit"], maxBuffer: 1e8 });

/** @type {(...flags: string[]) => Buffer} */
export const bundler = (...flags) =>
  cargo("run", "--quiet", "--profile", "tool", "--package", "bundler", "--", ...flags);

/** @type {(...flags: string[]) => any} */
export const metadata = (...flags) => JSON.parse(cargo("metadata", "--format-version", "1", ...flags).toString());
