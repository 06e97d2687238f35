import { html, LitElement, nothing, type PropertyValues, type TemplateResult, unsafeCSS } from "lit";
import { property, query, state } from "lit/decorators.js";
import { classMap } from "lit/directives/class-map.js";
import { keyed } from "lit/directives/keyed.js";
import { styleMap } from "lit/directives/style-map.js";
import mathStyles from "temml/dist/Temml-Local.css?inline";
import type { Scenario } from "#wasm";
import { crashListeners } from "../engine/crash";
import { toReport } from "../engine/problem";
import { isLarge } from "../engine/size";
import { checkScenario, fromLink } from "../engine/solver";
import { loadWasm } from "../engine/wasm";
import { labFor } from "../labs/labs";
import { gameInAddress, leaveMarking, linkNow, showInAddress, takeFragment } from "../state/address";
import { CourseSite } from "../state/course-site";
import { relabelled } from "../state/examples";
import { figureHeight, inItsLab } from "../state/figure";
import { canRun, hidden, isEmbed, isExercise, isFigure, sameJson } from "../state/scenario";
import { exerciseName, type Seat, Sitting } from "../state/sitting";
import { reloadedGame } from "../state/storage";
import type { ChangeKind, Store } from "../state/store";
import styles from "../styles/index.css?inline";
import { sentence } from "../ui/format";
import { banner, type Content } from "../ui/parts";
import { reportBar } from "../ui/reading";
import { element, keepInside, type ViewEvents } from "../ui/view";
import type { EmbedDialog } from "./embed";
import { openPage } from "./files";
import { reportHeight } from "./frame";
import { Group } from "./group";
import { labHeader, type SiteActions, siteHeader } from "./header";
import { lessons } from "./lessons";
import type { MyGames } from "./my-games";
import { stopWatching, whenNear } from "./nearness";
import { oldBrowserWarning } from "./old-browser";
import { FileOpener } from "./opening";
import { Persistence } from "./persistence";
import { Presentation } from "./presentation";
import type { ShareDialog } from "./share";
import { declaredScenario, VIEW_ATTRIBUTES, withAttributes } from "./source";
import { Workspace } from "./workspace";
import "./embed";
import "./my-games";
import "./share";

const SOURCE_ATTRIBUTES = ["src", "link", "example"] as const;

const darkSystem = matchMedia("(prefers-color-scheme: dark)");

/** Each field is copied when it is first read, since copying a large game stops the page. */
function copiedOnDemand(detail: object): object {
  const fields = Object.entries(detail).map(([name, value]): [string, PropertyDescriptor] => {
    let copy: unknown;
    return [name, { enumerable: true, get: () => (copy ??= structuredClone(value)) }];
  });
  return Object.defineProperties({}, Object.fromEntries(fields));
}

/** `<stackelberg-playground>`: one lab or one figure on any page or, with the attribute `page`, the whole site. */
@element("stackelberg-playground")
export class Playground extends LitElement {
  static override styles = [unsafeCSS(mathStyles), unsafeCSS(styles)];

  @property() src?: string;
  @property() link?: string;
  @property() example?: string;
  @property() figure?: string;
  @property() sliders?: string;
  @property() curves?: string;
  @property() lecture?: string;
  @property() caption?: string;
  @property() group?: string;
  @property() theme?: string;
  @property({ type: Boolean }) page = false;
  @state() private workspace?: Workspace;
  @state() private notice = "";
  private readonly opener = new FileOpener(this, {
    workspace: () => this.workspace,
    load: (failed, find) => this.load(failed, find),
    keep: (store) => this.persistence?.edit(store, true),
  });
  @state() private spoken = "";
  @state() private dropping = false;
  @query("sp-share") private share?: ShareDialog;
  @query("sp-my-games") private myGames?: MyGames;
  @query("sp-embed") private embedding?: EmbedDialog;
  /** A figure waits for this. */
  @state() private isNear = false;
  private readonly fellows = new Group(this, () => this.workspace?.store);
  /** The scenario that was last set as a property, unless an attribute has named another since. */
  private given?: Scenario;
  private persistence?: Persistence;
  private readonly presentation = new Presentation(this);
  /** Counts requests for a scenario, so that a slow one never replaces a later one. */
  private requests = 0;
  private followingAddress = false;
  /** The scenario that was last asked for. */
  private finding?: Promise<Scenario | undefined>;
  private seat: Seat = { builtIn: false, twinsAbove: 0 };
  private toldOfStorage = false;
  private readonly restyle = (): void => this.requestUpdate("theme", "system");
  private readonly showCrash = ({ message }: Error): void => this.showError(sentence(message));

  get scenario(): Scenario | undefined {
    return this.workspace && structuredClone(this.workspace.store.scenario);
  }

  set scenario(given: Scenario | undefined) {
    if (!given) return;
    this.given = given;
    this.loadOwn();
  }

  override connectedCallback(): void {
    super.connectedCallback();
    // A scenario set before this script ran sits on the element itself, and hides the accessor.
    if (Object.hasOwn(this, "scenario")) {
      const early = this.scenario;
      delete (this as Partial<Playground>).scenario;
      this.scenario = early;
    }
    if (this.hasUpdated) this.requestUpdate();
    darkSystem.addEventListener("change", this.restyle);
    crashListeners.add(this.showCrash);
    window.addEventListener("storage", this.followOtherTab);
    // The whole site has its keys wherever the focus is; an element leaves its host's keys alone.
    (this.page ? window : this).addEventListener("keydown", this.shortcut as EventListener, true);
  }

  override disconnectedCallback(): void {
    super.disconnectedCallback();
    stopWatching(this);
    darkSystem.removeEventListener("change", this.restyle);
    crashListeners.delete(this.showCrash);
    window.removeEventListener("storage", this.followOtherTab);
    for (const target of [window, this]) target.removeEventListener("keydown", this.shortcut as EventListener, true);
  }

  protected override willUpdate(changed: PropertyValues<this>): void {
    if (!this.hasUpdated && this.page) {
      if (this.hasAttribute("data-scorm")) CourseSite.connect();
      this.persistence = new Persistence(
        this,
        () => this.followAddress(),
        (hasLink) => this.notStored(hasLink),
      );
      reportHeight(this);
      this.followAddress();
    } else if (!this.hasUpdated) {
      if (this.requests === 0) this.loadOwn();
    } else {
      const hasNewSource = SOURCE_ATTRIBUTES.some((name) => changed.has(name));
      if (hasNewSource) this.given = undefined;
      if (hasNewSource || VIEW_ATTRIBUTES.some((name) => changed.has(name))) this.loadOwn();
    }
  }

  protected override updated(changed: PropertyValues<this>): void {
    if (changed.has("theme")) window.dispatchEvent(new Event("sp-repaint"));
    if (this.isWaiting && this.workspace && this.isConnected)
      whenNear(this, () => Object.assign(this, { isNear: true }));
  }

  /** Whether it keeps a figure's place, and has not started it. */
  private get isWaiting(): boolean {
    const scenario = this.workspace?.store.scenario;
    return !this.page && !this.isNear && (scenario ? isFigure(scenario) : this.hasAttribute("figure") && !this.notice);
  }

  private loadOwn(): void {
    const { given } = this;
    this.load("The scenario was not opened", async () => {
      const found = given ? checkScenario(given) : ((await declaredScenario(this)) ?? (await this.gameOfGroup()));
      if (!found && this.hasAttribute("figure"))
        throw new Error("a figure needs a game: give it one, or the group of an element above it");
      return found && withAttributes(this, found);
    });
  }

  private get above(): Playground[] {
    const all = [...(this.getRootNode() as ParentNode).querySelectorAll<Playground>("stackelberg-playground")];
    return all.slice(0, Math.max(0, all.indexOf(this)));
  }

  /** That of the first element above this one in its group. */
  private async gameOfGroup(): Promise<Scenario | undefined> {
    const { group } = this;
    for (const other of group ? this.above.filter((each) => (each.group ?? group) === group) : []) {
      const held = await other.finding?.catch(() => undefined);
      if (held && held.view?.group === group) return inItsLab(held);
    }
    return undefined;
  }

  private async followAddress(): Promise<void> {
    // In a course site, only the package says what the exercise is.
    const fragment = CourseSite.connected ? "" : takeFragment();
    const opened = await this.load(
      "The link was not opened",
      // A course site may add a fragment of its own to a page that holds its game.
      async () =>
        (/^v\d+\./.test(fragment) ? undefined : await declaredScenario(this)) ??
        (fragment ? fromLink(fragment) : undefined),
      true,
    );
    // Each step of the history must name its scenario, for Back to return to it.
    const store = opened ? this.workspace?.store : undefined;
    // A stored game may also be ahead of its link.
    if (store && (!fragment || store.opened.id)) showInAddress(linkNow(store.addressed), false, store.opened.id);
  }

  /** Opens what `find` gives, which must be valid. If that fails, says why and leaves the work as it is. */
  private async load(
    failed: string,
    find: () => Scenario | undefined | Promise<Scenario | undefined>,
    fromAddress = false,
  ): Promise<boolean> {
    const request = ++this.requests;
    let [scenario, notice]: [Scenario | undefined, string] = [undefined, ""];
    try {
      await loadWasm();
    } catch (thrown) {
      this.showError(
        `This browser or site does not let the solver start: it needs WebAssembly with SIMD. (${toReport(thrown).message})`,
      );
      return false;
    }
    try {
      this.finding = Promise.resolve().then(find);
      scenario = await this.finding;
    } catch (thrown) {
      const { field, message, reason } = toReport(thrown);
      const why = ["link", "scenario"].includes(field) ? reason.replace(/^(?=is |has |must )/, "it ") : message;
      notice = `${failed}: ${why}.`;
    }
    const builtIn = !this.page || Boolean(CourseSite.connected) || (fromAddress && !location.hash);
    const twinsAbove = scenario && isExercise(scenario) ? await this.twinsAbove(scenario) : 0;
    if (request !== this.requests) return false;
    // An element whose own scenario failed shows the reason alone, not some other game.
    if (scenario || this.page || !notice) this.workspace ??= this.newWorkspace();
    // A file must not be taken for a stored game whose newest edits are still to be written.
    if (!fromAddress) this.persistence?.flush();
    this.followingAddress = fromAddress;
    const id = fromAddress ? (reloadedGame() ?? gameInAddress()) : undefined;
    this.seat = { builtIn, twinsAbove };
    if (scenario && isExercise(scenario)) this.sit(scenario);
    else if (scenario) this.workspace?.open(this.workspace.recognised(scenario, id));
    this.followingAddress = false;
    if (notice) this.showError(notice);
    return !notice;
  }

  /** Elements that hold the same exercise keep their attempts apart, by their order on the page. */
  private async twinsAbove(exercise: Scenario): Promise<number> {
    const held = await Promise.all(this.above.map(({ finding }) => finding?.catch(() => undefined)));
    return held.filter((other) => other && isExercise(other) && exerciseName(other) === exerciseName(exercise)).length;
  }

  private newSitting(exercise: Scenario): Sitting {
    return new Sitting(exercise, this.isPreview ? undefined : this.seat);
  }

  /** Opens an exercise, with any attempt that was kept for it. */
  private sit(exercise: Scenario): void {
    const sitting = this.newSitting(exercise);
    this.workspace?.open(sitting.opening, sitting);
  }

  private restart(): void {
    const sitting = this.workspace?.store.opened.sitting;
    sitting?.forget();
    // Back must not lead to the attempt either.
    if (sitting && this.page) showInAddress(linkNow(sitting.set), false);
    if (sitting) this.sit(sitting.set);
  }

  /** Two tabs of one exercise show one attempt. */
  private readonly followOtherTab = (event: StorageEvent): void => {
    const store = this.workspace?.store;
    const [sitting, attempt] = [store?.opened.sitting, store?.opened.sitting?.follow(event)];
    if (attempt === null) this.restart();
    else if (attempt) store?.edit((draft) => Object.assign(draft, sitting?.dressed(draft, attempt)), "other tab");
  };

  private async reopen(teachers: Scenario): Promise<void> {
    leaveMarking();
    await this.load("The exercise was not opened", () => checkScenario(teachers));
    await this.updateComplete;
    this.actions.share();
  }

  /** The Share dialog's preview starts as a new student would. */
  private get isPreview(): boolean {
    return Boolean(this.closest("sp-share"));
  }

  private newWorkspace(): Workspace {
    const follow = (draft: Scenario, before: Scenario): void => {
      if (sameJson(draft.game, before.game)) return;
      Object.assign(draft, relabelled(draft));
      labFor(draft).follow?.(draft, before);
    };
    return new Workspace(
      {
        changed: (store, kind, scenarioChanged) => this.changed(store, kind, scenarioChanged),
        resultsChanged: (store) => this.persistence?.resultsChanged(store),
        follow,
        redraw: () => this.requestUpdate(),
        tell: (message) => this.showError(message),
      },
      this.page,
    );
  }

  /** Share may edit a lab that is not on show. */
  private changed(store: Store, kind: ChangeKind, scenarioChanged: boolean): void {
    const [{ scenario }, isOnShow] = [store, store === this.workspace?.store];
    this.notice = "";
    this.opener.report = undefined;
    this.requestUpdate();
    if (kind === "open") {
      this.spoken = "";
      if (isExercise(scenario)) store.opened.sitting ??= this.newSitting(scenario);
      if (!this.page || isFigure(scenario)) store.opened.authored ??= scenario;
      if (isOnShow && !this.followingAddress) this.persistence?.opened(store);
      queueMicrotask(() => this.fellows.join());
    } else {
      this.fellows.tell();
      store.opened.sitting?.keep(scenario);
      // A figure's address stays its author's.
      if (!isFigure(scenario)) this.persistence?.edit(store, isOnShow);
    }
    if (!isOnShow || !scenarioChanged) return;
    const { title } = relabelled(scenario);
    if (this.page) document.title = `${title ? `${title} · ` : ""}Stackelberg Playground`;
    this.emit("change", { scenario });
  }

  /** Where the address still holds the game, once is enough. */
  private notStored(hasLink: boolean): void {
    if (!hasLink)
      this.showError("This game is too large for the address or the browser’s storage. Use Save to keep it.");
    else if (!this.toldOfStorage)
      this.showError(
        "This browser’s storage is full or switched off, so My games cannot keep this game. Use Save to keep it.",
      );
    this.toldOfStorage ||= hasLink;
  }

  private showError(message: string): void {
    this.notice = message;
    this.emit("error", { message });
  }

  /** Listeners get a copy, so that they cannot change the playground's own state. */
  private emit(name: "change" | "result" | "error", detail: object): void {
    if (this.page) return;
    const copy = isLarge(detail) ? copiedOnDemand(detail) : structuredClone(detail);
    this.dispatchEvent(new CustomEvent(`stackelberg-${name}`, { detail: copy, bubbles: true, composed: true }));
  }

  private readonly actions: SiteActions = {
    share: () => this.share?.open(this.actions.strategy()),
    myGames: () => {
      this.persistence?.flush(true);
      this.myGames?.open();
    },
    present: () => this.presentation.start(),
    skipTo: (selector) => this.renderRoot.querySelector<HTMLElement>(selector)?.focus(),
    open: (file) => this.opener.open(file),
    notify: (message) => this.showError(message),
    strategy: () =>
      this.renderRoot.querySelector<HTMLElement & { shownStrategy?: number[] }>(".lab > :last-child")?.shownStrategy,
  };

  protected override render(): TemplateResult {
    const { workspace } = this;
    const scenario = workspace?.store.scenario;
    const site = this.page && !(scenario && isEmbed(scenario));
    const isEmbeddable = Boolean(scenario && canRun(scenario) && !hidden(scenario, "export")) && !this.isPreview;
    const classes = classMap({
      app: true,
      dark: this.theme === "dark" || (this.theme !== "light" && darkSystem.matches),
      embed: !site,
      figure: scenario ? isFigure(scenario) : this.isWaiting,
      framed: window.parent !== window,
      embeddable: isEmbeddable,
      "no-export": Boolean(scenario && hidden(scenario, "export")),
      dropping: this.dropping,
      previewed: this.isPreview,
      presenting: this.presentation.on,
    });
    const body = [
      this.presentation.on
        ? html`<h1 class="unseen">${(scenario && relabelled(scenario).title) ?? "Stackelberg Playground"}</h1><button class="leave" title="Escape" @click=${() => this.presentation.end()}>Leave Present</button>`
        : nothing,
      this.page ? nothing : oldBrowserWarning(),
      this.banner(),
      reportBar(this.opener.report, () => this.opener.show(undefined)),
      this.isWaiting ? this.placeholder(scenario) : workspace ? this.lab(workspace, site) : nothing,
      html`<p class="spoken unseen" role="status">${this.spoken}</p>`,
    ];
    // JupyterLab cancels the `beforeinput` of Enter, which would leave what was typed unentered.
    return html`<div class=${classes} lang="en" @beforeinput=${keepInside} @keydown=${this.press} @dragover=${this.drag} @dragleave=${this.drag} @drop=${this.drag}
      @sp-result=${this.showResult} @sp-restart=${this.restart} @sp-reopen=${({ detail }: CustomEvent<ViewEvents["sp-reopen"]>) => this.reopen(detail)}
      @sp-open=${({ detail }: CustomEvent<ViewEvents["sp-open"]>) => this.load("The game was not opened", () => checkScenario(detail))}
      @sp-embed=${this.embed} @sp-lab=${this.openLab} @sp-figure=${this.reportMistakes}>
      ${isEmbeddable ? html`<sp-embed></sp-embed>` : nothing}
      ${site && workspace ? [siteHeader(workspace, this.actions), html`<sp-share .workspace=${workspace}></sp-share><sp-my-games .workspace=${workspace} .flush=${() => this.persistence?.flush(true)}></sp-my-games>`] : nothing}
      ${this.page ? html`<main class="body">${body}</main>` : html`<div class="body">${body}</div>`}
    </div>`;
  }

  private banner(): Content {
    const dismiss = (): void => {
      this.notice = "";
    };
    return this.notice ? banner(this.notice, "Dismiss", dismiss) : nothing;
  }

  private lab(workspace: Workspace, site: boolean): Content {
    const { lab, store } = workspace;
    const view = html`<div class="lab">${keyed(store.opening, labFor(store.scenario).view(store))}</div>`;
    if (isFigure(store.scenario)) return view;
    return [
      labHeader(
        workspace,
        site ? undefined : this.page ? "h1" : "h2",
        this.page && !site ? this.actions.present : undefined,
      ),
      view,
      hidden(store.scenario, "lessons") ? nothing : html`${keyed(lab, lessons(workspace))}`,
    ];
  }

  private placeholder(scenario: Scenario | undefined): Content {
    const style = styleMap({ "--figure-height": `${figureHeight(scenario ?? {})}px` });
    return html`<div class="alone" style=${style}><p class="main note">${scenario?.title}</p></div>`;
  }

  private embed({ detail }: CustomEvent<ViewEvents["sp-embed"]>): void {
    if (this.workspace) this.embedding?.open(this.workspace.store.scenario, detail);
  }

  private async openLab({ detail }: CustomEvent<ViewEvents["sp-lab"]>): Promise<void> {
    if (!(await openPage(detail))) this.showError("The lab was not opened: this site does not allow new tabs.");
  }

  /** The figure shows them itself. */
  private reportMistakes({ detail }: CustomEvent<ViewEvents["sp-figure"]>): void {
    for (const message of detail.mistakes) this.emit("error", { message });
  }

  private showResult({ detail }: CustomEvent<ViewEvents["sp-result"]>): void {
    // A page of figures must not have each speak as it starts.
    const scenario = this.workspace?.store.scenario;
    if (!scenario || !isFigure(scenario) || this.matches(":focus-within")) this.spoken = detail.sentence;
    if (detail.result) this.emit("result", { scenario, result: detail.result });
  }

  private readonly shortcut = (event: KeyboardEvent): void => {
    const root = this.renderRoot as ShadowRoot;
    if (root.querySelector("dialog[open]")) return;
    if (event.key === "Escape" && !root.activeElement?.matches("input[type=text]")) this.presentation.end();
    if (event.key !== "Enter" || !(event.ctrlKey || event.metaKey)) return;
    event.preventDefault();
    event.stopPropagation();
    // Leaving a box keeps what was typed in it, and the lab must see that before it runs.
    const focused = root.activeElement as HTMLElement | null;
    focused?.blur();
    focused?.focus();
    setTimeout(() => root.querySelector<HTMLElement>("button.run")?.click());
  };

  private press(event: KeyboardEvent): void {
    const key = event.key.toLowerCase();
    const target = event.target as HTMLElement;
    const ownUndo = target.matches("textarea, input[type=text]") && !target.closest("sp-grid");
    if (!(event.ctrlKey || event.metaKey) || !["z", "y"].includes(key) || ownUndo || target.closest("dialog")) return;
    event.preventDefault();
    this.workspace?.store[key === "y" || event.shiftKey ? "redo" : "undo"]();
  }

  private drag(event: DragEvent): void {
    const allowed = this.page && !(this.workspace && isEmbed(this.workspace.store.scenario));
    if (!allowed || !event.dataTransfer?.types.includes("Files")) return;
    event.preventDefault();
    this.dropping = event.type === "dragover";
    const [file] = event.type === "drop" ? event.dataTransfer.files : [];
    if (file) this.actions.open(file);
  }
}
