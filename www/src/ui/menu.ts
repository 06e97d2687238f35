import { html, nothing, type TemplateResult } from "lit";

export interface MenuItem {
  name: string;
  about?: string;
  disabled?: boolean;
  act(): unknown;
}

/** Keeps this far from the window's edge. */
const MARGIN = 8;

const close = (menu: HTMLElement | null): void => menu?.removeAttribute("open");

function closeAndReturn({ currentTarget }: Event): void {
  const menu = (currentTarget as HTMLElement).closest("details");
  menu?.querySelector("summary")?.focus();
  close(menu);
}

function leave({ currentTarget, relatedTarget }: FocusEvent): void {
  if (!(currentTarget as HTMLElement).contains(relatedTarget as Node)) close(currentTarget as HTMLElement);
}

function press(event: KeyboardEvent): void {
  if (event.key === "Escape") closeAndReturn(event);
}

function keepInWindow({ currentTarget }: Event): void {
  const list = (currentTarget as HTMLElement).lastElementChild as HTMLElement;
  list.style.translate = "";
  list.style.translate = `${Math.max(0, MARGIN - list.getBoundingClientRect().left)}px`;
}

/** A button that opens a list of actions. Without `text` it shows three dots, and `label` says what it is for. */
export function menu(label: string, items: MenuItem[], text?: string): TemplateResult | typeof nothing {
  if (items.length === 0) return nothing;
  const button = ({ name, about, disabled, act }: MenuItem): TemplateResult => {
    const pick = (event: Event): void => {
      closeAndReturn(event);
      act();
    };
    // Safari does not focus a button that is clicked, so the menu would close before the click.
    const keepFocus = (event: Event): void => event.preventDefault();
    return html`<button ?disabled=${disabled} @click=${pick} @mousedown=${keepFocus}>${name}${about ? html`<small>${about}</small>` : nothing}</button>`;
  };
  return html`<details class="menu ${text ? "" : "dots"}" @focusout=${leave} @keydown=${press} @toggle=${keepInWindow}>
    <summary aria-label=${label}>${text ?? html`<svg viewBox="0 0 16 4" aria-hidden="true"><path d="M2 2h0M8 2h0M14 2h0" /></svg>`}</summary>
    <div>${items.map(button)}</div>
  </details>`;
}
