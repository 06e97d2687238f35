import type { ReactiveController, ReactiveControllerHost } from "lit";
import type { Scenario } from "#wasm";
import { jsonBlob } from "../engine/transfer";
import { type Linked, linkNow, linkTo, mayBeKept, showInAddress } from "../state/address";
import { storeExtras } from "../state/extras";
import { labOf } from "../state/scenario";
import { writeStored } from "../state/storage";
import type { ChangeKind, Store } from "../state/store";

/** Browsers limit how often the address may change. */
const DELAY_MILLISECONDS = 250;
/** More than any browser's storage holds. */
const MOST_STORED_BYTES = 11e6;

/** For the playground as a whole page: keeps the address and the browser's storage up to date. */
export class Persistence implements ReactiveController {
  /** The last edit, until it is written. */
  private edited?: Scenario;
  /** The stores whose drafts and results may have changed since they were written. */
  private readonly touched = new Set<Store>();
  /** By lab: a large scenario that is being prepared in the background. */
  private readonly preparing = new Map<string, Scenario>();
  /** The scenario that the address is to show. */
  private addressed?: Scenario;
  private editedAt = Number.NEGATIVE_INFINITY;
  private timer?: number;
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
      this.addressed = undefined;
      onNavigate();
    };
    window.addEventListener("hashchange", navigate, options);
    window.addEventListener("pagehide", () => this.leave(), options);
  }

  changed(store: Store, kind: ChangeKind, toAddress: boolean): void {
    if (kind === "open") {
      this.flush(toAddress);
      // A link that is only looked at does not replace the work kept here; its first edit does.
      if (toAddress) this.write(store.scenario, window.parent === window ? "push" : "replace");
    } else {
      this.edited = store.scenario;
      // A reload goes to the address as it stands, so only a burst of edits waits.
      if (performance.now() - this.editedAt > 2 * DELAY_MILLISECONDS) this.flush(true);
      this.editedAt = performance.now();
    }
    this.extrasChanged(store);
  }

  extrasChanged(store: Store): void {
    this.touched.add(store);
    clearTimeout(this.timer);
    this.timer = setTimeout(() => this.flush(true), DELAY_MILLISECONDS);
  }

  hostDisconnected(): void {
    this.listeners.abort();
  }

  private flush(toAddress: boolean): void {
    clearTimeout(this.timer);
    if (this.edited) this.write(this.edited, toAddress ? "replace" : undefined);
    this.edited = undefined;
    for (const { scenario, extras } of this.touched) storeExtras(scenario, extras);
    this.touched.clear();
  }

  /** Nothing in the background will finish now. */
  private leave(): void {
    this.flush(true);
    for (const scenario of this.preparing.values()) this.finish(scenario, linkNow(scenario), JSON.stringify(scenario));
  }

  private async write(scenario: Scenario, address: "push" | "replace" | undefined): Promise<void> {
    this.addressed = address && scenario;
    this.preparing.set(labOf(scenario), scenario);
    const linked = linkTo(scenario);
    // A large game has no link yet. Until it has, the address must not name the game before it.
    if (address) showInAddress(linked instanceof Promise ? {} : linked, address === "push");
    if (!(linked instanceof Promise)) {
      this.finish(scenario, linked, mayBeKept(scenario) ? JSON.stringify(scenario) : undefined);
      return;
    }
    const blob = await jsonBlob(scenario);
    this.finish(scenario, await linked, blob.size < MOST_STORED_BYTES ? await blob.text() : undefined);
  }

  private finish(scenario: Scenario, linked: Linked, json: string | undefined): void {
    const lab = labOf(scenario);
    if (this.preparing.get(lab) !== scenario) return;
    this.preparing.delete(lab);
    const onShow = scenario === this.addressed;
    if (onShow) showInAddress(linked, false);
    // An embed or an exercise is the teacher's, and stays apart from the user's own work.
    if (scenario.view?.embed || scenario.view?.exercise) return;
    if (onShow) writeStored("lab", lab);
    if (!(json && writeStored(lab, json)) && !linked.link) this.onTooLarge();
  }
}
