import type { ReactiveController, ReactiveControllerHost } from "lit";
import type { Scenario } from "#wasm";
import { isLarge } from "../engine/size";
import { jsonBlob } from "../engine/transfer";
import { linkNow, linkTo, mayBeKept, showInAddress } from "../state/address";
import { isExample } from "../state/examples";
import { isTeachers } from "../state/scenario";
import { removeGame, storeGame, storeLeftGame, storeResults } from "../state/storage";
import type { Opened, Store } from "../state/store";
import type { Work } from "../state/work";

/** Browsers limit how often the address may change, so a burst of edits waits for a pause. */
const BURST = { edits: 4, milliseconds: 2000 };
const DELAY_MILLISECONDS = 250;

/** For the playground as a whole page: decides when the address and the browser's storage are brought up to date. */
export class Persistence implements ReactiveController {
  /** Each game's last edit, until it is written. */
  private readonly edited = new Map<Opened, Work>();
  /** The games whose results may have changed since they were written. */
  private readonly solved = new Map<Opened, Scenario>();
  /** The scenario that the address is to show, and whether it does. */
  private addressed?: { scenario: Scenario; opened: Opened; isDue?: boolean };
  private editTimes: number[] = [];
  private timer?: number;
  private readonly listeners = new AbortController();

  constructor(
    host: ReactiveControllerHost,
    onNavigate: () => void,
    private readonly onNotStored: (hasLink: boolean) => void,
  ) {
    host.addController(this);
    const options = { signal: this.listeners.signal };
    const navigate = (): void => {
      this.addressed = undefined;
      this.flush();
      onNavigate();
    };
    window.addEventListener("hashchange", navigate, options);
    const leave = (): void => {
      // A box gives up its text when it loses the focus.
      (document.activeElement?.shadowRoot?.activeElement as HTMLElement | null)?.blur();
      this.flush(true);
      storeLeftGame(this.addressed?.opened.id);
    };
    window.addEventListener("pagehide", leave, options);
  }

  /** Looking at a game stores nothing. */
  opened(store: Store): void {
    this.flush();
    this.showAddress({ scenario: store.addressed, opened: store.opened }, window.parent === window);
  }

  edit(store: Store, isOnShow: boolean): void {
    const { scenario, opened, work, drafts } = store;
    if (!isTeachers(scenario)) this.edited.set(opened, { ...work, drafts: drafts.all });
    if (isOnShow) this.addressed = { scenario: store.addressed, opened, isDue: true };
    this.resultsChanged(store);
    // A reload goes to the address as it stands, so other edits are written at once.
    this.editTimes = this.editTimes.filter((time) => performance.now() - time < BURST.milliseconds);
    if (this.editTimes.push(performance.now()) <= BURST.edits) this.flush();
  }

  resultsChanged({ opened, scenario }: Store): void {
    this.solved.set(opened, scenario);
    clearTimeout(this.timer);
    this.timer = setTimeout(() => this.flush(), DELAY_MILLISECONDS);
  }

  hostDisconnected(): void {
    this.listeners.abort();
  }

  /** A large game is written in the background, unless it is wanted `now`. */
  flush(now = false): void {
    clearTimeout(this.timer);
    for (const [opened, work] of this.edited) this.store(opened, work, now);
    for (const [opened, scenario] of this.solved) storeResults(scenario, opened);
    this.solved.clear();
    if (this.addressed?.isDue) this.showAddress(this.addressed, false, now);
  }

  private async store(opened: Opened, work: Work, now: boolean): Promise<void> {
    const { scenario } = work;
    const json = !now && isLarge(scenario) && mayBeKept(scenario) ? await (await jsonBlob(scenario)).text() : undefined;
    if (this.edited.get(opened) !== work) return;
    this.edited.delete(opened);
    // Undo has taken the edits back to the example.
    if (isExample(work)) removeGame(opened);
    else if (!(mayBeKept(scenario) && storeGame(opened, work, json)))
      this.onNotStored(Boolean((await linkTo(scenario)).link));
  }

  private async showAddress(
    { scenario, opened }: Pick<Store, "scenario" | "opened">,
    asNewStep: boolean,
    now = false,
  ): Promise<void> {
    const linked = now ? linkNow(scenario) : linkTo(scenario);
    const addressed = { scenario, opened, isDue: linked instanceof Promise };
    this.addressed = addressed;
    // A large game has no link yet. Until it has, the address must not name the game before it.
    showInAddress(linked instanceof Promise ? {} : linked, asNewStep, opened.id);
    if (!addressed.isDue) return;
    const link = await linked;
    if (this.addressed === addressed) showInAddress(link, false, opened.id);
    addressed.isDue = false;
  }
}
