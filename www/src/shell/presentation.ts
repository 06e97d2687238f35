import type { ReactiveController, ReactiveControllerHost } from "lit";

/** The game is magnified by the most of these that fits. One too large for the last scrolls. */
const ZOOMS = [2.4, 2.2, 2, 1.8, 1.7, 1.6, 1.5, 1.4, 1.3, 1.2, 1.15, 1.1, 1.05, 1, 0.9, 0.8];

/** Present mode: the game, the sentence and the picture fill the screen. The stylesheet does all but the game's size. */
export class Presentation implements ReactiveController {
  on = false;
  private readonly resizes = new ResizeObserver(() => requestAnimationFrame(() => this.fit()));
  private readonly followFullscreen = (): void => {
    if (!document.fullscreenElement) this.end();
  };

  constructor(private readonly host: ReactiveControllerHost & HTMLElement) {
    host.addController(this);
  }

  async start(): Promise<void> {
    this.on = true;
    this.host.requestUpdate();
    document.addEventListener("fullscreenchange", this.followFullscreen);
    // A frame may be denied the full screen, and then fills only itself.
    if (document.fullscreenEnabled) document.documentElement.requestFullscreen().catch(() => undefined);
    await this.focus(".leave");
  }

  async end(): Promise<void> {
    if (!this.on) return;
    this.hostDisconnected();
    this.host.requestUpdate();
    if (document.fullscreenElement) document.exitFullscreen().catch(() => undefined);
    await this.focus("button.present");
  }

  hostUpdated(): void {
    // The lab draws itself after its host does.
    if (this.on) requestAnimationFrame(() => this.watch());
  }

  hostDisconnected(): void {
    this.on = false;
    this.resizes.disconnect();
    document.removeEventListener("fullscreenchange", this.followFullscreen);
  }

  private async focus(selector: string): Promise<void> {
    await this.host.updateComplete;
    this.host.shadowRoot?.querySelector<HTMLElement>(selector)?.focus();
  }

  private get game(): HTMLElement | undefined {
    return (this.on && this.host.shadowRoot?.querySelector<HTMLElement>(".game")) || undefined;
  }

  private watch(): void {
    const { game } = this;
    for (const part of game ? [game, ...game.children] : []) this.resizes.observe(part);
  }

  private fit(): void {
    const { game } = this;
    if (!game) return;
    const parts = [game, ...game.querySelectorAll(".card, .scroll, .typeset")];
    for (const zoom of ZOOMS) {
      game.style.setProperty("--zoom", String(zoom));
      if (game.scrollHeight <= game.clientHeight && parts.every((part) => part.scrollWidth <= part.clientWidth + 1))
        return;
    }
  }
}
