import type { ReactiveController, ReactiveControllerHost } from "lit";

const EVENTS = ["beforeprint", "afterprint"];

let printing = false;
for (const name of EVENTS)
  window.addEventListener(name, ({ type }) => {
    printing = type === "beforeprint";
  });

/** True also for a view that is made while the page is being printed. */
export const isPrinting = (): boolean => printing;

/** Redraws its view for paper, and for the screen again afterwards. */
export class Printing implements ReactiveController {
  private listeners?: AbortController;

  /** `redraw` must draw at once, since printing waits for no later task. */
  constructor(
    private readonly host: ReactiveControllerHost,
    private readonly redraw: () => void = () => undefined,
  ) {
    host.addController(this);
  }

  hostConnected(): void {
    this.listeners = new AbortController();
    const follow = (): void => {
      this.host.requestUpdate();
      this.redraw();
    };
    for (const name of EVENTS) window.addEventListener(name, follow, { signal: this.listeners.signal });
  }

  hostDisconnected(): void {
    this.listeners?.abort();
  }
}
