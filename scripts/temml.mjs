// Temml, from its source and without the commands that the page never writes. A test compares it with the whole.

/** Of the files in Temml's `src/functions/`. */
const KEPT = [
  "accent",
  "delimiter",
  "font",
  "genfrac",
  "horizBracket",
  "kern",
  "mclass",
  "op",
  "operatorname",
  "ordgroup",
  "relax",
  "sqrt",
  "styling",
  "supsub",
  "symbolsOp",
  "symbolsOrd",
  "symbolsSpacing",
  "text",
];

/** The commands that the lessons and the solver's `typeset` write, and those that Temml expands them to. */
const COMMANDS = new Set(
  `, ; : ! { } | _ approx arg cdot dots ldots cdots ge le geq leq in propto qquad quad times top nabla partial
  prod sum tmspace thinspace operatorname @ifstar @ifnextchar @firstoftwo @secondoftwo dotso dotsb dotsc space nobreakspace TextOrMath`.split(
    /\s+/,
  ),
);

/** One definition, on one line or several, of a macro or of a symbol that is no letter. */
const DEFINITION =
  /^define(?:Macro\("\\\\([^"]+)"|Symbol\(math, (?:rel|bin|op|open|close), "\\u\w+", "\\\\([^"]+)")(?:.*\);?(?: *\/\/.*)?$|(?:.*\n)+?(?:\}?\);?$))/gm;

/** @type {(code: string) => string} */
const withoutDefinitions = (code) =>
  code.replace(DEFINITION, (whole, macro, symbol) => (COMMANDS.has(macro ?? symbol) ? whole : ""));

/** @type {Record<string, (code: string) => string>} */
const CUTS = {
  "temml.js": (code) => code.replace(/^ {2}(renderMathInElement|postProcess|definePreamble),$/gm, ""),
  "src/functions.js": (code) =>
    code.replace(/^import "\.\/\w+\/(\w+)".*/gm, (line, name) => (KEPT.includes(name) ? line : "")),
  "src/macros.js": withoutDefinitions,
  "src/symbols.js": withoutDefinitions,
};

/** @type {import("vite").Plugin} */
export const smallTemml = {
  name: "small-temml",
  enforce: "pre",
  resolveId(id, importer) {
    return id === "temml" ? this.resolve("temml/temml.js", importer) : undefined;
  },
  transform: (code, id) => CUTS[id.split("node_modules/temml/")[1]]?.(code),
};
