import type { MenuItem } from "./menu";
import { emit } from "./view";

/** For the menu of a plot or a table that is `picture`, where the playground offers it. A preview offers none. */
export const embedItem = (owner: HTMLElement, picture: string | true | undefined): MenuItem[] =>
  picture && owner.closest(".embeddable") && !owner.closest("dialog")
    ? [{ name: "Embed this figure", act: () => emit(owner, "sp-embed", picture) }]
    : [];
