import type { ReactiveController, ReactiveControllerHost } from "lit";
import type { Scenario } from "#wasm";
import { linkTo, showInAddress } from "../state/address";
import { labOf } from "../state/scenario";
import { writeStored } from "../state/storage";
import type { ChangeKind } from "../state/store";

/** Browsers limit how often the address may change. */
const DELAY_MILLISECONDS = 250;

/** For the playground as a whole page: keeps the address and the browser's storage up to date. */
export class Persistence implements ReactiveController {
  private pending?: { scenario: Scenario; timer: number };
  private readonly listeners = new AbortController();

  constructor(
    host: ReactiveControllerHost,
    onNavigate: () => void,
    private readonly onTooLarge: () => void,
  ) {
    host.addController(this);
    const options = { signal: this.listeners.signal };
    const navigate = (): void => {
      this.flush(false);
      onNavigate();
    };
    window.addEventListener("hashchange", navigate, options);
    window.addEventListener("pagehide", () => this.flush(true), options);
  }

  changed(scenario: Scenario, kind: ChangeKind, toAddress: boolean): void {
    if (kind === "open") {
      this.flush(toAddress);
      if (toAddress) showInAddress(scenario, window.parent === window);
      // A link that is only looked at does not replace the work kept here; its first edit does.
      this.keep(scenario, toAddress);
      return;
    }
    clearTimeout(this.pending?.timer);
    this.pending = { scenario, timer: setTimeout(() => this.flush(true), DELAY_MILLISECONDS) };
  }

  hostDisconnected(): void {
    this.listeners.abort();
  }

  private flush(toAddress: boolean): void {
    if (!this.pending) return;
    const { scenario, timer } = this.pending;
    clearTimeout(timer);
    this.pending = undefined;
    if (toAddress) showInAddress(scenario, false);
    this.keep(scenario, true);
  }

  /** An embed is the teacher's, and stays apart from the user's own work. */
  private keep(scenario: Scenario, own: boolean): void {
    if (!own || scenario.view?.embed) return;
    writeStored("lab", labOf(scenario));
    if (!writeStored(labOf(scenario), JSON.stringify(scenario)) && !linkTo(scenario).link) this.onTooLarge();
  }
}
