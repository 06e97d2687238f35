// The licence notices of the crates and the npm packages that the build carries.
import { readdirSync, readFileSync } from "node:fs";
import { dirname, join } from "node:path";
import { metadata, WASM } from "./cargo.mjs";

/** @typedef {{ name: string, version: string, license: string, authors?: string[], folder: string }} Package */

/** @type {() => Package[]} */
function crates() {
  const { packages, resolve } = metadata("--filter-platform", WASM);
  const find = (list, wanted) => list.find(({ id }) => id === wanted);
  const isMacro = (id) => find(packages, id).targets.some(({ kind }) => kind.includes("proc-macro"));
  const linked = new Set([resolve.root]);
  for (const id of linked)
    for (const { pkg, dep_kinds } of find(resolve.nodes, id).deps)
      if (dep_kinds.some(({ kind }) => kind === null) && !isMacro(pkg)) linked.add(pkg);
  linked.delete(resolve.root);
  return [...linked].map((id) => ({ ...find(packages, id), folder: dirname(find(packages, id).manifest_path) }));
}

/** @type {(each: Package) => string} */
function licenceText({ folder, license, authors = [] }) {
  const files = readdirSync(folder, { withFileTypes: true })
    .filter((file) => file.isFile() && /^(licen[cs]e|copying|notice)/i.test(file.name))
    .map(({ name }) => name);
  // Of several licences on offer, MIT's is the shortest.
  const mit = /MIT/.test(license) && !/AND/.test(license) ? files.filter((name) => /mit/i.test(name)) : [];
  const texts = (mit.length > 0 ? mit : files).map((name) => readFileSync(join(folder, name), "utf8").trim());
  return (
    texts.join("\n\n").replaceAll("\r", "") ||
    `By ${authors.join(", ") || "its authors"}, under ${license}. It comes with no licence file.`
  );
}

/**
 * `modules` are the paths of the files that were bundled.
 * @type {(modules: string[]) => string}
 */
export function notices(modules) {
  const folders = new Set(modules.flatMap((path) => /^.*node_modules\/(@[^/]+\/)?[^/]+/.exec(path)?.[0] ?? []));
  const npm = [...folders].map((folder) => ({
    ...JSON.parse(readFileSync(join(folder, "package.json"), "utf8")),
    folder,
  }));
  const users = new Map();
  for (const each of [...crates(), ...npm].sort((a, b) => a.name.localeCompare(b.name, "en"))) {
    const text = licenceText(each);
    users.set(text, [...(users.get(text) ?? []), `${each.name} ${each.version} (${each.license})`]);
  }
  const sections = [...users].map(([text, names]) => `== ${names.join(", ")}\n\n${text}\n`);
  const own = readFileSync("LICENSE-MIT", "utf8");
  return [
    `Stackelberg Playground (MIT OR Apache-2.0)\n\n${own}`,
    "It includes Rust's standard library (MIT OR Apache-2.0), and these:\n",
    ...sections,
  ].join("\n");
}
