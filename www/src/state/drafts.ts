// What was typed in a field and refused. It stays there with the reason, while the scenario keeps the field's last good value.

import type { Scenario } from "#wasm";
import { type Problem, type Refusal, whenChecked } from "../engine/problem";
import type { Change, Draft, DraftsByKey, Work } from "./work";

/** A box whose text stands for a part of the scenario. */
export interface Field<S = Scenario> {
  key: string;
  /** For a list of drafts. */
  label: string;
  /** What the scenario has. Empty for a field that it does not have yet. */
  value: string;
  /** Throws if it cannot take the text. */
  write(draft: S, text: string, drafts: DraftsByKey): unknown;
}

/** What a field shows. It is `waiting` while a large game is being checked. */
export interface Shown {
  text: string;
  problem?: Problem;
  isDraft?: boolean;
  waiting?: boolean;
}

/** What drafts need of their store. */
interface Editable<S> {
  work: Work<S>;
  scenario: S;
  edit(change: Change<S>, gesture?: string): Refusal;
  keepDraft(key: string, draft: Draft, gesture: string | undefined): void;
  continues(gesture: string): boolean;
  endGesture(): void;
  redraw(): void;
}

export class Drafts<S extends Scenario = Scenario> {
  private readonly waiting = new Map<string, string>();
  /** For each field with a draft: its value when it was last drawn, and the scenario that its draft was last tried on. */
  private readonly seen = new Map<string, { value: string; triedOn: object }>();
  /** The field that is being typed in, and its value before that. */
  private typing?: { key: string; value: string };

  constructor(private readonly store: Editable<S>) {}

  /** Those that are not void. */
  get all(): DraftsByKey {
    const stands = ([key, { replaces }]: [string, Draft]): boolean => {
      const seen = this.seen.get(key);
      return seen?.triedOn !== this.store.scenario || seen.value === replaces;
    };
    return Object.fromEntries(Object.entries(this.store.work.drafts).filter(stands));
  }

  /** A sentence for wherever the scenario leaves the page, if it is not all that the page shows. */
  get caveat(): string {
    const drafts = Object.values(this.all).filter(({ text, replaces }) => text !== replaces);
    const told = ({ label, text, replaces }: Draft): string =>
      `${label} is ${replaces ? `“${replaces}”` : "left out"}, and not “${text}”.`;
    return drafts.length > 0 ? `Entries with errors are not part of the game. ${drafts.map(told).join(" ")}` : "";
  }

  shown(field: Field<S>): Shown {
    const { key, value } = field;
    const [{ scenario, drafts }, waiting] = [this.store.work, this.waiting.get(key)];
    const draft = drafts[key];
    if (waiting !== undefined) return { text: waiting, waiting: true };
    if (!draft) return { text: value };
    // Another edit may have been just what it needed.
    const isDue = draft.replaces === value && this.seen.get(key)?.triedOn !== scenario;
    this.seen.set(key, { value, triedOn: scenario });
    if (isDue) queueMicrotask(() => this.retry(field, draft));
    return draft.replaces === value ? { text: draft.text, problem: draft.problem, isDraft: true } : { text: value };
  }

  /** Quick entries with one `gesture` are undone together. */
  enter(field: Field<S>, text: string, gesture?: string): void {
    this.take(field, text, field.value, gesture);
  }

  /**
   * For a field that is read at each key. All that is typed until `leave` is one step of undo, and an error takes the
   * scenario back to before it, so that half a formula never stays in the game.
   */
  type(field: Field<S>, text: string): void {
    if (this.typing?.key !== field.key || !this.store.continues(TYPING)) {
      this.leave();
      this.typing = field;
    }
    this.take(field, text, this.typing.value, TYPING);
  }

  readonly leave = (): void => {
    if (this.store.continues(TYPING)) this.store.endGesture();
  };

  discard(key: string): void {
    this.store.edit((_, { drafts }) => delete drafts[key]);
  }

  private writing({ key, write }: Field<S>, text: string): Change<S> {
    return (scenario, { drafts }) => {
      delete drafts[key];
      write(scenario, text, drafts);
    };
  }

  private take(field: Field<S>, text: string, replaces: string, gesture: string | undefined): void {
    const [{ key, label }, { store }] = [field, this];
    this.waiting.set(key, text);
    whenChecked(store.edit(this.writing(field, text), gesture), (problem) => {
      if (this.waiting.get(key) === text) this.waiting.delete(key);
      if (problem) {
        store.keepDraft(key, { label, text, replaces, problem }, gesture);
        this.seen.set(key, { value: replaces, triedOn: store.scenario });
      }
    });
    store.redraw();
  }

  private retry(field: Field<S>, draft: Draft): void {
    if (this.store.work.drafts[field.key] !== draft) return;
    whenChecked(this.store.edit(this.writing(field, draft.text), AMENDMENT), (problem) => {
      draft.problem = problem ?? draft.problem;
      this.store.redraw();
    });
  }
}

/** A gesture that lasts until it is ended. */
export const TYPING = "typing";
/** A gesture that joins the edit before it. */
export const AMENDMENT = "amendment";
