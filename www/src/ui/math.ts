import { html, type TemplateResult } from "lit";
import { guard } from "lit/directives/guard.js";
import { unsafeHTML } from "lit/directives/unsafe-html.js";
import temml from "temml";

/** LaTeX as MathML. The LaTeX is ours or the solver's, never a user's own text. */
export function math(latex: string, displayMode = false): TemplateResult {
  const options = { displayMode, throwOnError: false, wrap: displayMode ? "none" : "tex" } as const;
  // On a host page without a doctype, Temml refuses to make nodes. Markup works there, but not under every content policy.
  if (document.compatMode !== "CSS1Compat")
    return html`<span>${guard([latex], () => unsafeHTML(temml.renderToString(latex, options)))}</span>`;
  const typeset = (): HTMLElement => {
    const holder = document.createElement("span");
    temml.render(latex, holder, options);
    return holder;
  };
  return html`${guard([latex], typeset)}`;
}

/** One number or name, as the solver writes it. */
const ATOM = String.raw`([\w.]+|\\(?:textit|mathit)\{[^{}]*\}|\{\\\w+\})`;
/** Such a fraction, alone in brackets, reads as well on one line. */
const SIMPLE_FRACTION = new RegExp(String.raw`\\left\(\\frac\{${ATOM}\}\{${ATOM}\}\\right\)`, "g");

/**
 * A user's formula. Brackets that stretch cannot be broken across lines, and some fonts draw them far too tall,
 * so they stretch only around fractions.
 */
export function formulaMath(latex: string): TemplateResult {
  const innermost = /\\left\(((?:(?!\\left\(|\\right\)|\\frac).)*)\\right\)/g;
  const plain = latex.replace(SIMPLE_FRACTION, "($1/$2)").replace(innermost, "($1)");
  if (plain !== latex) return formulaMath(plain);
  // Fractions are set full size, unless brackets would have to grow with them.
  return math(latex.includes("\\left(") ? latex : latex.replaceAll("\\frac", "\\dfrac"));
}

/** Text with `$…$` for mathematics. */
export function prose(text: string): (string | TemplateResult)[] {
  return text.split("$").map((piece, index) => (index % 2 === 1 ? math(piece) : piece));
}
