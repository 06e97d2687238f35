import type { ReactiveController, ReactiveControllerHost } from "lit";

/** Redraws its view for paper, and for the screen again afterwards. */
export class Printing implements ReactiveController {
  isOn = false;
  private listeners?: AbortController;

  /** `redraw` must draw at once, since printing waits for no later task. */
  constructor(
    private readonly host: ReactiveControllerHost,
    private readonly redraw: () => void,
  ) {
    host.addController(this);
  }

  hostConnected(): void {
    this.listeners = new AbortController();
    const follow = ({ type }: Event): void => {
      this.isOn = type === "beforeprint";
      this.host.requestUpdate();
      this.redraw();
    };
    for (const name of ["beforeprint", "afterprint"])
      window.addEventListener(name, follow, { signal: this.listeners.signal });
  }

  hostDisconnected(): void {
    this.listeners?.abort();
  }
}
