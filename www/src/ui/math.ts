import { html, type TemplateResult } from "lit";
import { guard } from "lit/directives/guard.js";
import temml from "temml";

/** LaTeX as MathML. The LaTeX is ours or the solver's, never a user's own text. */
export function math(latex: string, displayMode = false): TemplateResult {
  const typeset = (): HTMLElement => {
    const holder = document.createElement("span");
    temml.render(latex, holder, { displayMode, throwOnError: false, wrap: displayMode ? "none" : "tex" });
    return holder;
  };
  return html`${guard([latex], typeset)}`;
}

/** Text with `$…$` for mathematics. */
export function prose(text: string): (string | TemplateResult)[] {
  return text.split("$").map((piece, index) => (index % 2 === 1 ? math(piece) : piece));
}
