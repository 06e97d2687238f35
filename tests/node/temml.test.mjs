// The page's cut of Temml sets all that the page writes just as the whole library does.
import assert from "node:assert/strict";
import { readdirSync, readFileSync } from "node:fs";
import { test } from "node:test";
import whole from "temml";
import { build } from "vite";
import { PageFormula } from "../../node/solver.mjs";
import { smallTemml } from "../../scripts/temml.mjs";

const [{ output }] = await build({
  configFile: false,
  logLevel: "warn",
  plugins: [smallTemml],
  build: { write: false, lib: { entry: "node_modules/temml/temml.js", formats: ["es"] } },
});
const { default: small } = await import(`data:text/javascript,${encodeURIComponent(output[0].code)}`);

const sources = (ending) =>
  readdirSync("www/src", { recursive: true }).flatMap((name) =>
    name.endsWith(ending) ? readFileSync(`www/src/${name}`, "utf8") : [],
  );

function expectSame(formulas, least) {
  assert.ok(formulas.length >= least, `only ${formulas.length} formulas were found`);
  for (const latex of formulas)
    for (const displayMode of [false, true]) {
      const options = { displayMode, throwOnError: true };
      assert.equal(small.renderToString(latex, options), whole.renderToString(latex, options), latex);
    }
}

test("it is a cut", () => {
  assert.throws(() => small.renderToString(String.raw`\boxed{x}`, { throwOnError: true }));
});

test("the lessons and the terms of a step", () => {
  const paragraphs = sources(".json")
    .map((text) => JSON.parse(text))
    .flatMap(({ how, questions }) => (how ? [...how, ...questions.flatMap(({ ask, answer }) => [ask, answer])] : []));
  const inLessons = paragraphs.flatMap((text) =>
    text.startsWith("$$") ? text.slice(2) : text.split("$").filter((_, k) => k % 2 === 1),
  );
  const inCode = sources(".ts").flatMap((code) =>
    code.includes("math(TERMS") ? [...code.matchAll(/String\.raw`([^`]*)`/g)].map(([, latex]) => latex) : [],
  );
  expectSame(inLessons, 50);
  expectSame(inCode, 5);
});

test("each thing that a user can type", () => {
  const names = ["x_1", "cost_of_x", "naïve", "цена", "价格", "alpha", "Omega"];
  const functions = ["exp", "ln", "log", "sqrt", "abs", "sin", "cos", "sigmoid", "sum"];
  const texts = [
    ...names.map((name) => `2 ${name}^2 + ${name}1`),
    ...functions.map((name) => `${name}(x/(1 + y)) z`),
    ...["<", ">", "<=", ">=", "="].map((sign) => `if(a ${sign} b, min(1, x, y), max(-x, 1e-7))`),
    "x * 2 - (a/b)^(1/3) <= a/b/c",
  ];
  const formulas = texts.map((text) => PageFormula.typeset(text, []));
  expectSame([...formulas, ...formulas.map((latex) => latex.replaceAll("\\frac", "\\dfrac"))], 40);
});

test("each letter of the alphabets", () => {
  const letters = Array.from({ length: 0x2c00 }, (_, code) => String.fromCodePoint(code)).filter((letter) =>
    /\p{L}/u.test(letter),
  );
  let compared = 0;
  for (const letter of letters) {
    let latex;
    try {
      latex = PageFormula.typeset(letter, [letter]);
    } catch {
      continue;
    }
    compared++;
    assert.equal(small.renderToString(latex), whole.renderToString(latex), letter);
  }
  assert.ok(compared > 3000);
});
