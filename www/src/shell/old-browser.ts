// The element's counterpart of the message in index.html, which shows even where this script cannot be parsed.

import page from "inline:page";
import { type Content, warning } from "../ui/parts";

const isRecent = CSS.supports("color: light-dark(red, red)") && CSS.supports("selector(:has(*))");

export const oldBrowserWarning = (): Content => warning(isRecent ? "" : /<p id="old" hidden>([^<]*)/.exec(page)?.[1]);
