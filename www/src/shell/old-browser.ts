// The element's counterpart of the message in index.html, which shows even where this script cannot be parsed.

import page from "inline:page";
import { type Content, warning } from "../ui/parts";

const isRecent = ["color: light-dark(red, red)", "zoom: 2", "selector(:has(*))"].every((rule) => CSS.supports(rule));

export const oldBrowserWarning = (): Content => warning(isRecent ? "" : /<p id="old" hidden>([^<]*)/.exec(page)?.[1]);
