import { LitElement } from "lit";
import type { Scenario } from "#wasm";
import { Crash } from "../engine/crash";

/** A part of the playground. It has no shadow root, so one stylesheet and one set of ids serve them all. */
export class View extends LitElement {
  private crashedLast = false;

  protected override createRenderRoot(): HTMLElement {
    return this;
  }

  /** A drawing that crashes the solver is tried once more. The playground's banner reports the crash. */
  protected override performUpdate(): void {
    try {
      super.performUpdate();
      this.crashedLast = false;
    } catch (thrown) {
      if (!(thrown instanceof Crash)) throw thrown;
      if (!this.crashedLast) this.requestUpdate();
      this.crashedLast = true;
    }
  }
}

/** Tells the playground around an element. */
export function emit<Name extends keyof ViewEvents>(
  from: EventTarget | null,
  name: Name,
  detail: ViewEvents[Name],
): void {
  from?.dispatchEvent(new CustomEvent(name, { detail, bubbles: true }));
}

/** What a figure's author can choose from, and what is wrong with the choices made. */
export interface FigureOffer {
  pictures: [name: string, about: string][];
  sliders: string[];
  curves: string[];
  /** Those that a caption may use, in words. */
  names: string;
  mistakes: string[];
}

export interface ViewEvents {
  /** A figure has been solved. */
  "sp-figure": FigureOffer;
  /** The picture to make a figure of. */
  "sp-embed": string | true;
  /** A figure's game, to show in its whole lab in a new tab. */
  "sp-lab": Scenario;
  /** Something to say to a screen reader, and the result that it is about, if it is final. */
  "sp-result": { sentence: string; result?: object };
  /** A scenario to show, in its own lab. */
  "sp-open": Scenario;
  /** An exercise in its teacher's form, to show with the Share dialog open. */
  "sp-reopen": Scenario;
  /** The attempt on show is someone else's. */
  "sp-restart": undefined;
}

/** For a property that holds an object with a state of its own: the view is drawn again whenever its parent is. */
export const MUTABLE = { attribute: false, hasChanged: (): boolean => true };

/** Like Lit's `customElement`, but harmless when the script is included twice. */
export function element(tag: string): (type: CustomElementConstructor) => void {
  return (type) => {
    if (!customElements.get(tag)) customElements.define(tag, type);
  };
}

let lastId = 0;

export const uniqueId = (): string => `sp-${++lastId}`;

export const fieldOf = (event: Event): HTMLInputElement => event.target as HTMLInputElement;

export const keepInside = (event: Event): void => event.stopPropagation();
