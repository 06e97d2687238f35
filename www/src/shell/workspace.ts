import type { Scenario } from "#wasm";
import { examples, LAB_NAMES } from "../labs/labs";
import { at, type LabName, labOf } from "../state/scenario";
import { Store, type StoreOwner } from "../state/store";

/** Every lab's scenario, and which lab is on show. */
export class Workspace {
  lab = at(LAB_NAMES, 0);
  private readonly stores = new Map<LabName, Store>();

  constructor(
    private readonly owner: StoreOwner,
    private readonly earlierWork: (lab: LabName) => Scenario | undefined,
  ) {}

  get store(): Store {
    return this.storeOf(this.lab);
  }

  storeOf(lab: LabName, first?: Scenario): Store {
    const store =
      this.stores.get(lab) ??
      new Store(
        (first?.view?.embed ? first : this.earlierWork(lab)) ?? first ?? at(examples(lab), 0).make(),
        this.owner,
      );
    this.stores.set(lab, store);
    return store;
  }

  show(lab: LabName): void {
    this.lab = lab;
    this.owner.changed("open");
  }

  /** Shows a valid scenario in its lab. What was there stays one undo away. */
  open(scenario: Scenario): void {
    this.lab = labOf(scenario);
    // An embed is the teacher's, so undo must not lead from it to the user's own work, or back.
    if (scenario.view?.embed || this.stores.get(this.lab)?.scenario.view?.embed) this.stores.delete(this.lab);
    this.storeOf(this.lab, scenario).open(scenario);
    this.owner.changed("open");
  }
}
