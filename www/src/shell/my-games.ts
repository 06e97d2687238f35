import { html, nothing, type TemplateResult } from "lit";
import { property, query, state } from "lit/decorators.js";
import { repeat } from "lit/directives/repeat.js";
import { catchProblem } from "../engine/problem";
import { LABS } from "../labs/labs";
import { relabelled } from "../state/examples";
import { labOf } from "../state/scenario";
import { checked, removeGame, type StoredGame, storedGames, storeGame } from "../state/storage";
import { downloadJson } from "../ui/download";
import { counted } from "../ui/format";
import { menu } from "../ui/menu";
import { type Content, failure, note } from "../ui/parts";
import { element, fieldOf, View } from "../ui/view";
import type { Workspace } from "./workspace";

const nameOf = ({ scenario }: StoredGame): string => relabelled(scenario).title ?? "Untitled game";
const when = new Intl.DateTimeFormat("en-GB", { dateStyle: "medium", timeStyle: "medium" });

/** The list of the games that the user has edited in this browser. */
@element("sp-my-games")
export class MyGames extends View {
  @property({ attribute: false }) workspace!: Workspace;
  /** Stores the edits that are still waiting. */
  @property({ attribute: false }) flush!: () => void;
  /** Set while the dialog is open. */
  @state() private games?: StoredGame[];
  @state() private deleted: StoredGame[] = [];
  @state() private problem?: string;
  @state() private renaming?: string;
  @query("dialog") private dialog!: HTMLDialogElement;

  async open(): Promise<void> {
    [this.games, this.problem] = [storedGames(), undefined];
    await this.updateComplete;
    this.dialog.showModal();
  }

  protected override updated(): void {
    this.querySelector<HTMLInputElement>("input:not(:focus)")?.select();
  }

  protected override render(): TemplateResult {
    const { games, deleted } = this;
    const [last] = deleted;
    const restore = (): void => this.change(() => last && storeGame(last, last) && Boolean(deleted.shift()));
    return html`<dialog class="games" aria-label="My games" @close=${() => Object.assign(this, { games: undefined })}>
      <div class="card-head"><h2>My games</h2><button @click=${() => this.dialog.close()}>Close</button></div>
      ${note(games?.length ? "Kept in this browser as you edit. Use Save for a copy that you can take elsewhere." : "Edit any game, and it is kept here.")}
      <ul>${repeat(
        games ?? [],
        ({ id }) => id,
        (game) => this.row(game),
      )}</ul>
      ${failure(this.problem)}
      ${last ? html`<p class="row" role="status"><span>Deleted “${nameOf(last)}”.</span><button @click=${restore}>Undo</button></p>` : nothing}
    </dialog>`;
  }

  /** `write` returns false if there was no room. */
  private change(write: () => unknown): void {
    const isFull = write() === false;
    this.flush();
    this.problem = isFull ? "This browser’s storage is full. Save a game as a file, and delete it here." : undefined;
    // The rows keep their places, so that none moves under the pointer.
    const place = ({ id }: StoredGame): number => this.games?.findIndex((game) => game.id === id) ?? 0;
    this.games = storedGames().sort((a, b) => place(a) - place(b));
  }

  private row(game: StoredGame): Content {
    const [name, store, { scenario }] = [nameOf(game), this.workspace.holding(game.id), game];
    const open = (): void => {
      const problem = catchProblem(() => this.workspace.open(checked(game)));
      this.problem = problem && `“${name}” was not opened: ${problem.message}.`;
      if (!problem) this.dialog.close();
    };
    const titled = (title: string | undefined): StoredGame => ({ ...game, scenario: { ...scenario, title } });
    const rename = (event: Event): void => {
      const title = fieldOf(event).value.trim() || undefined;
      if (this.renaming === game.id && title !== name)
        this.change(() =>
          store ? store.edit((draft) => Object.assign(draft, { title })) : storeGame(game, titled(title)),
        );
      this.renaming = undefined;
    };
    const press = (event: KeyboardEvent): void => {
      if (event.key === "Escape") this.renaming = undefined;
      if (event.key !== "Enter" && event.key !== "Escape") return;
      event.preventDefault();
      fieldOf(event).closest("li")?.querySelector("summary")?.focus();
    };
    const remove = (): void => {
      this.deleted = [{ ...game }, ...this.deleted];
      removeGame({ ...game });
      if (store) removeGame(store.opened);
    };
    const copy = { ...titled(`Copy of ${name}`.slice(0, 500)), editedAt: game.editedAt - 1 };
    const drafts = Object.keys(game.drafts ?? {}).length;
    const facts = [
      LABS[labOf(scenario)]?.name,
      when.format(game.editedAt || 0),
      drafts > 0 && counted(drafts, "entry with an error", "entries with errors"),
      store === this.workspace.store && "on show",
    ];
    return html`<li>
      ${
        this.renaming === game.id
          ? html`<input type="text" maxlength="500" aria-label="New name of ${name}" .value=${name} @blur=${rename} @keydown=${press} />`
          : html`<button class="game-name" @click=${open}><span>${name}</span><small>${facts.filter(Boolean).join(" · ")}</small></button>`
      }
      ${menu(`Menu: ${name}`, [
        { name: "Rename", act: () => Object.assign(this, { renaming: game.id }) },
        { name: "Duplicate", act: () => this.change(() => storeGame({}, copy)) },
        { name: "Save as a file", act: () => downloadJson(name, scenario) },
        { name: "Delete", act: () => this.change(remove) },
      ])}
    </li>`;
  }
}
