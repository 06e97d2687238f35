// Runs wasm-pack with the settings in wasm-pack.toml: `node scripts/wasm.mjs build|test`.
// QUICK=1 skips link-time optimisation and wasm-opt, for a faster edit cycle.
import { execFileSync } from "node:child_process";
import { readFileSync, rmSync } from "node:fs";
import { parse } from "smol-toml";

const { build, optimize, test } = parse(readFileSync("wasm-pack.toml", "utf8"));
const quick = Boolean(process.env.QUICK);
const quickProfile = {
  CARGO_PROFILE_RELEASE_LTO: "false",
  CARGO_PROFILE_RELEASE_CODEGEN_UNITS: "64",
  CARGO_PROFILE_RELEASE_INCREMENTAL: "true",
};

/** @type {(command: string, ...flags: string[]) => void} */
function run(command, ...flags) {
  execFileSync(command, flags, { stdio: "inherit", env: { ...process.env, ...(quick && quickProfile) } });
}

if (process.argv[2] === "test") {
  run("wasm-pack", "test", "--headless", `--${test.browser}`);
} else {
  const flags = Object.entries(build).flatMap(([name, value]) => [`--${name}`, value]);
  run("wasm-pack", "--quiet", "build", "--no-pack", ...flags);
  // npm would obey this file and leave the folder out of the package.
  rmSync(`${build["out-dir"]}/.gitignore`, { force: true });
  const wasm = `${build["out-dir"]}/${build["out-name"]}_bg.wasm`;
  if (!quick) run("node", "node_modules/binaryen/bin/wasm-opt", ...optimize.flags, wasm, "-o", wasm);
}
