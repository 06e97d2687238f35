// Builds dist/ from www/ and pkg/. The whole playground is one classic script with the wasm and the
// worker inside it, since that is what loads from file://, from another origin and in a sandboxed frame.
import { createHash } from "node:crypto";
import { copyFileSync, mkdirSync, readdirSync, readFileSync, rmSync, writeFileSync } from "node:fs";
import { resolve } from "node:path";
import { gzipSync } from "node:zlib";
import { build, runnerImport } from "vite";
import { bundler } from "./cargo.mjs";
import { guide } from "./guide.mjs";
import { notices } from "./notices.mjs";
import { smallTemml } from "./temml.mjs";

// Otherwise `runnerImport` sets it to "development", and the bundles get Lit's larger and slower build.
process.env.NODE_ENV = "production";

const SCRIPT = "stackelberg-playground.js";
const NOTICES = "licences.txt";
/** @type {string[]} */
const bundled = [];

/** @type {(entry: string, texts?: Record<string, string>) => Promise<string>} */
async function bundle(entry, texts = {}) {
  const inline = {
    name: "inline",
    enforce: "pre",
    resolveId: (id) => (id in texts ? `\0${id}` : undefined),
    load: (id) => (id.slice(1) in texts ? `export default ${JSON.stringify(texts[id.slice(1)])}` : undefined),
    transform(code, id) {
      // The glue's default address would make Vite inline the wasm a second time.
      if (id.endsWith("stackelberg.js")) return code.replace(/new URL\(.*import\.meta\.url\)/, "undefined");
      // A shadow root ignores fonts declared inside it, so Temml's would be dead weight.
      if (id.includes("Temml-Local.css")) return code.replace(/@font-face\s*{[^}]*}/, "");
    },
  };
  const [{ output }] = await build({
    configFile: false,
    logLevel: "warn",
    plugins: [inline, smallTemml],
    build: {
      write: false,
      target: "es2023",
      cssTarget: "chrome120",
      lib: { entry, formats: ["iife"], name: "glue" },
      rolldownOptions: { external: ["#wasm"], output: { exports: "named", globals: { "#wasm": "glue" } } },
    },
  });
  bundled.push(...output[0].moduleIds);
  return output[0].code;
}

/**
 * Safe inside a script element, and under any character encoding of the host page.
 * @type {(code: string) => string}
 */
const harden = (code) =>
  code
    .replace(/<(?=!--|\/?script)/gi, "\\x3C")
    .replace(/[\u{10000}-\u{10ffff}]/gu, (pair) => `\\u{${pair.codePointAt(0).toString(16)}}`)
    .replace(/[\u007f-\uffff]/g, (unit) => `\\u${unit.charCodeAt(0).toString(16).padStart(4, "0")}`);

/** @type {(mark: string) => string} */
const escapeMark = (mark) => `&#${mark.charCodeAt(0)};`;

/**
 * A third smaller than gzip makes it, which far outweighs the decoders.
 * @type {(wasm: Buffer) => Promise<string>}
 */
async function packed(wasm) {
  const { split, join } = (await runnerImport(resolve("www/src/engine/streams.ts"))).module;
  const sorted = split(wasm);
  if (!wasm.equals(Buffer.from(join(sorted.buffer)))) throw new Error("the wasm does not survive packing");
  return bundler(["xz"], sorted).toString("base64");
}

const page = readFileSync("www/index.html", "utf8");
const sources = readdirSync("www/src", { recursive: true })
  .filter((name) => name.endsWith(".ts"))
  .sort();
const wasm = readFileSync("pkg/stackelberg_bg.wasm");
const digest = createHash("sha256").update(wasm);
for (const name of sources) digest.update(readFileSync(`www/src/${name}`));
const code = await bundle("www/src/main.ts", {
  "inline:wasm": await packed(wasm),
  "inline:worker": await bundle("www/src/engine/worker.ts"),
  "inline:page": page,
  "inline:build": digest.digest("hex").slice(0, 16),
});
// The names let the script read its own source: for "Download as a page", and to give its workers the same glue.
const glue = `function wasmGlue(){${await bundle("pkg/stackelberg.js")};return glue}const glue=wasmGlue();`;
// Each figure that is pasted into a page may bring the script again.
const once = 'if(customElements.get("stackelberg-playground"))return;';
const script = `/*! Stackelberg Playground. Its licence, and those of the code that it includes, are in ${NOTICES}. */\n(function wholeScript(){${once}${harden(glue + code)}})();\n`;

const licences = notices(bundled);

rmSync("dist", { recursive: true, force: true });
mkdirSync("dist");
writeFileSync(`dist/${SCRIPT}`, script);
writeFileSync("dist/index.html", page.replace("<!-- script -->", `<script src="${SCRIPT}"></script>`));
writeFileSync(
  "dist/standalone.html",
  page.replace(
    "<!-- script -->",
    () => `<script>${script}</script>\n<pre id="licences" hidden>${licences.replace(/[&<]/g, escapeMark)}</pre>`,
  ),
);
writeFileSync("dist/paper.html", guide(/<link rel="icon".*/.exec(page)[0]));
for (const folder of ["dist", "pkg"]) writeFileSync(`${folder}/${NOTICES}`, licences);
copyFileSync("www/element.d.ts", "dist/stackelberg-playground.d.ts");
console.log(`dist/ is built; the first load is ${Math.round(gzipSync(page + script).length / 1000)} KB gzipped`);
