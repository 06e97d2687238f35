// The guide as one file beside the script: with its styles inside, and its mathematics as MathML.
import { readFileSync } from "node:fs";
import temml from "temml";

/**
 * `icon` is the front page's own link to one.
 * @type {(icon: string) => string}
 */
export function guide(icon) {
  const mathStyles = readFileSync("node_modules/temml/dist/Temml-Local.css", "utf8").replace(
    /@font-face\s*{[^}]*}/,
    "",
  );
  const typeset = (latex, displayMode) =>
    temml.renderToString(latex, { displayMode, throwOnError: true, wrap: "none" });
  return readFileSync("www/paper.html", "utf8")
    .replace(/((?:<data[^>]*>)?\\\((?:(?!\\\)).)*\\\)(?:<\/data>)?[.,])/g, '<span class="joined">$1</span>')
    .replace(/\\\((.*?)\\\)/g, (_, latex) => typeset(latex, false))
    .replace(
      /\\\[(.*?)\\\]/g,
      (_, latex) =>
        `<div class="equation" role="group" aria-label="Equation" tabindex="0">${typeset(latex, true)}</div>`,
    )
    .replace("<!-- icon -->", () => icon)
    .replace("<!-- styles -->", () => `<style>\n${mathStyles}\n${readFileSync("www/paper.css", "utf8")}</style>`);
}
