// Players under "Moves first", "Moves second" and so on, with a grip that moves each by pointer or by keyboard.

import { html, nothing, type TemplateResult } from "lit";
import type { Player } from "#wasm";
import type { Content } from "../../ui/parts";
import { type Games, isLocked } from "./fields";
import { moveTo, ORDINALS, stagesOf, stepFrom } from "./order";
import { playerAt } from "./structure";

const WAYS: Record<string, number> = { ArrowUp: -1, ArrowDown: 1 };

export function stageSections(store: Games, show: (player: Player) => Content): Content {
  const stages = stagesOf(store.scenario.game);
  const gap = (place: number): TemplateResult => html`<div class="stage-gap" data-place=${place}></div>`;
  const section = (players: Player[], k: number): Content => {
    const title = stages.length > 1 ? `Moves ${ORDINALS[k]}` : "All move at once";
    return [
      html`<section class="stage" data-place=${k} role="group" aria-label=${title}><h3>${title}</h3>${players.map(show)}</section>`,
      gap(k + 0.5),
    ];
  };
  return html`<div class="order">${gap(-0.5)}${stages.map(section)}</div>`;
}

/** The player is drawn anew in another stage, so its grip gets the focus back. */
function move(store: Games, index: number, place: number | undefined, grip: HTMLElement): void {
  if (place === undefined) return;
  const [editor, own] = [grip.closest(".typed-game"), grip.dataset.of];
  store.editOrTell(
    ({ game }, { drafts }) => moveTo(game, drafts, playerAt(game, index), place),
    (reason) => `The player was not moved: ${reason}.`,
  );
  requestAnimationFrame(() =>
    [...(editor?.querySelectorAll<HTMLElement>(".grip") ?? [])].find(({ dataset }) => dataset.of === own)?.focus(),
  );
}

export function grip(store: Games, index: number, name: string): Content {
  const { game } = store.scenario;
  const player = playerAt(game, index);
  if (isLocked(store) || player.variables.length === 0 || stagesOf(game).flat().length < 2) return nothing;
  const press = (event: KeyboardEvent): void => {
    const way = WAYS[event.key];
    if (!way) return;
    event.preventDefault();
    move(store, index, stepFrom(game, player, way), event.currentTarget as HTMLElement);
  };
  const drag = (event: PointerEvent): void => {
    const own = event.currentTarget as HTMLElement;
    if (event.type === "pointerdown") own.setPointerCapture(event.pointerId);
    const zones = [...(own.closest(".order")?.querySelectorAll<HTMLElement>("[data-place]") ?? [])];
    const isHeld = own.hasPointerCapture(event.pointerId);
    const under = zones.findLast((zone) => zone.getBoundingClientRect().top <= event.clientY) ?? zones[0];
    const target = isHeld && !under?.contains(own) ? under : undefined;
    const isOver = ["pointerup", "pointercancel"].includes(event.type);
    for (const zone of zones) zone.classList.toggle("aimed", zone === target && !isOver);
    own.closest(".order")?.classList.toggle("dragging", isHeld && !isOver);
    if (target && event.type === "pointerup") move(store, index, Number(target.dataset.place), own);
  };
  return html`<button class="grip quiet screen-only" data-of=${player.variables[0]?.name ?? ""} title="Drag, or press ↑ or ↓, to change when ${name} moves"
    aria-label="Move ${name} with the up and down keys" @keydown=${press} @pointerdown=${drag} @pointermove=${drag} @pointerup=${drag} @pointercancel=${drag}>
    <svg viewBox="0 0 8 12" aria-hidden="true"><path d="M2 2h0M6 2h0M2 6h0M6 6h0M2 10h0M6 10h0" /></svg></button>`;
}
