// The buttons that drive a run, and its history.

import { html, nothing } from "lit";
import { live } from "lit/directives/live.js";
import type { Scenario } from "#wasm";
import { hidden, locked } from "../state/scenario";
import { type Content, checkbox, runButton } from "../ui/parts";
import { fieldOf } from "../ui/view";

export interface RunBar {
  playing: boolean;
  fullSpeed: boolean;
  /** The history's last index, and the one on show. */
  last: number;
  position: number;
  progress: string;
  reset(): void;
  step(): void;
  play(): void;
  pause(): void;
  seek(position: number): void;
  setFullSpeed(full: boolean): void;
  findBest(): void;
  /** Takes the place of Find best. */
  stop?(): void;
}

export function runBar(scenario: Scenario, bar: RunBar): Content {
  if (hidden(scenario, "run")) return nothing;
  const { playing, progress, last } = bar;
  const off = locked(scenario, "run");
  return html`<div class="controls" role="group" aria-label="Watch the gradient">
    <div class="row">
      <span class="lead-in" aria-hidden="true">Watch the gradient</span>
      <button ?disabled=${off} @click=${bar.reset}>Reset</button>
      <button ?disabled=${off} @click=${bar.step}>Step</button>
      ${runButton(playing ? "Pause" : "Run", playing ? bar.pause : bar.play, off)}
      <button class="find" ?disabled=${off} @click=${bar.stop ?? bar.findBest}>${bar.stop ? "Stop" : "Find best"}</button>
    </div>
    <div class="scrubber">
      <input type="range" aria-label="History" aria-valuetext=${progress || "no run yet"} min="0" max=${last} .value=${live(String(bar.position))}
        ?disabled=${off || last === 0} @input=${(event: Event) => bar.seek(Number(fieldOf(event).value))} />
      <span class="progress">${progress}</span>
      ${checkbox("Full speed", bar.fullSpeed, bar.setFullSpeed, off)}
    </div>
  </div>`;
}
