import type { Scenario } from "#wasm";
import { examples, LAB_NAMES, modesOf } from "../labs/labs";
import { isExample } from "../state/examples";
import { at, isEmbed, isTeachers, type LabName, labOf, sameJson } from "../state/scenario";
import type { Sitting } from "../state/sitting";
import { findGame, migrate, type StoredGame, storedResults, unmovedGame } from "../state/storage";
import { type Opened, Store, type StoreOwner } from "../state/store";
import { type Work, workOn } from "../state/work";

/** Every lab's work, and which lab is on show. */
export class Workspace {
  lab = at(LAB_NAMES, 0);
  /** The labs that have been on show, with the latest last. */
  private readonly visited: LabName[] = [];
  private readonly stores = new Map<LabName, Store>();

  /** An element on someone else's page has no `storage`. */
  constructor(
    private readonly owner: StoreOwner,
    private readonly storage: boolean,
  ) {
    if (!storage) return;
    migrate(LAB_NAMES, isExample);
    const last = findGame(() => true);
    if (last) this.lab = labOf(last.scenario);
  }

  get store(): Store {
    return this.storeOf(this.lab);
  }

  /** A lab opens on the game that was last edited in it. */
  storeOf(lab: LabName, first?: Scenario): Store {
    let store = this.stores.get(lab);
    if (!store) {
      const own = this.storage && !(first && isEmbed(first));
      const last = own ? findGame(({ scenario }) => labOf(scenario) === lab) : undefined;
      store = new Store(
        ...this.opening(last ?? ((own && unmovedGame(lab)) || first || at(examples(lab), 0).make())),
        this.owner,
      );
      this.stores.set(lab, store);
    }
    return store;
  }

  /** The store that has one of the user's games open, if any has. */
  holding(id: string): Store | undefined {
    return [...this.stores.values()].find(({ opened }) => opened.id === id);
  }

  /** Goes back to the mode that a tab was left in. */
  showTab(lab: LabName): void {
    this.show([...this.visited, this.lab].findLast((each) => modesOf(lab).includes(each)) ?? lab);
  }

  show(lab: LabName): void {
    if (lab !== this.lab) this.visited.push(this.lab);
    this.lab = lab;
    this.owner.changed(this.store, "open", true);
  }

  /** Shows a valid scenario, or a checked game, in its lab. What was there stays one undo away. */
  open(game: Scenario | StoredGame, sitting?: Sitting): void {
    const [work, opened] = this.opening(game);
    const lab = labOf(work.scenario);
    // An embed is the teacher's, so undo must not lead from it to the user's own work, or back. Nor to another's attempt.
    const held = this.stores.get(lab);
    if ((sitting && held?.opened.sitting) || isEmbed(work.scenario) || (held && isEmbed(held.scenario)))
      this.stores.delete(lab);
    this.storeOf(lab, work.scenario).open(work, opened);
    if (sitting) this.storeOf(lab).opened.sitting = sitting;
    this.show(lab);
  }

  /** The user's own game, if the scenario is one or the address has named one by its `id`. */
  recognised(wanted: Scenario, id?: string): Scenario | StoredGame {
    if (!this.storage || isTeachers(wanted)) return wanted;
    const isAlike = ({ scenario }: StoredGame): boolean => (scenario.title ?? "") === (wanted.title ?? "");
    return (
      findGame((game) => game.id === id) ?? findGame(isAlike, ({ scenario }) => sameJson(scenario, wanted)) ?? wanted
    );
  }

  private opening(game: Scenario | StoredGame): [Work, Opened] {
    const { scenario, drafts, aside, id, revision }: Work & Partial<StoredGame> =
      "scenario" in game ? game : workOn(game);
    return [
      { scenario, drafts, aside },
      { id, revision, results: this.storage ? storedResults(scenario, id) : {} },
    ];
  }
}
