import { html, nothing, type TemplateResult } from "lit";
import { property, query, state } from "lit/decorators.js";
import type { Part, Scenario } from "#wasm";
import { isLarge } from "../engine/size";
import { LAB_NAMES, LABS } from "../labs/labs";
import { siteIsPublic, withMarking } from "../state/address";
import { withAttempt } from "../state/attempts";
import type { LabName } from "../state/scenario";
import { withLink } from "../ui/link";
import { type Content, checkbox, choice, note, textField, warning } from "../ui/parts";
import { element, fieldOf, View } from "../ui/view";
import { downloadPage, escapeHtml } from "./files";
import { downloadScorm } from "./scorm";
import type { Workspace } from "./workspace";
import "../ui/copy-box";

type Access = "open" | "lock" | "hide";

const PARTS: [Part, string, lockable: boolean][] = [
  ["game", "Tables and formulas", true],
  ["sliders", "Sliders", true],
  ["strategy", "The leader’s strategy", true],
  ["run", "Run buttons", true],
  ["settings", "Solver settings", true],
  ["examples", "Examples", false],
  ["lessons", "Lessons", false],
  ["export", "Export buttons", false],
  ["check", "Check my answer", false],
  ["reveal", "Reveal the answer", false],
];

const OF_EXERCISES: Part[] = ["check", "reveal"];

/** An exercise always has the strategy's table, and never has these others. */
const FIXED_IN_EXERCISES: Part[] = ["strategy", "run", "settings"];
const partsOf = (exercise: boolean): typeof PARTS =>
  PARTS.filter(([part]) => !(exercise ? FIXED_IN_EXERCISES : OF_EXERCISES).includes(part));

const HIDEABLE = Object.entries({ open: "Shown", hide: "Hidden" }) as [Access, string][];
const LOCKABLE = Object.entries({ open: "Open", lock: "Locked", hide: "Hidden" }) as [Access, string][];

interface Choices {
  lab: LabName;
  title: string;
  prompt: string;
  embed: boolean;
  exercise: boolean;
  /** Whether students start from the leader's strategy on show. */
  solved: boolean;
  access: Partial<Record<Part, Access>>;
}

/** Turns the current work into a link, a frame or a file, with the teacher's choices. */
@element("sp-share")
export class ShareDialog extends View {
  @property({ attribute: false }) workspace!: Workspace;
  @state() private choices?: Choices;
  @state() private showing = false;
  @query("dialog") private dialog!: HTMLDialogElement;
  /** The title of the scenario that the choices were made for. */
  private chosenFor?: string;
  private strategy?: number[];

  /** `strategy` is the leader's on show, if the lab has one. */
  async open(strategy: number[] | undefined): Promise<void> {
    this.strategy = strategy?.some(Boolean) ? strategy : undefined;
    const { lab, store } = this.workspace;
    const { title = "", view = {} } = store.scenario;
    const given = Object.fromEntries([
      ...(view.lock ?? []).map((part) => [part, "lock"]),
      ...(view.hide ?? []).map((part) => [part, "hide"]),
    ]);
    // Choices survive closing the dialog to make one more edit.
    if (this.choices?.lab !== lab || this.chosenFor !== title) {
      this.choices = {
        lab,
        title,
        prompt: view.prompt ?? "",
        embed: true,
        solved: false,
        exercise: view.exercise ?? false,
        access: { examples: "hide", ...given },
      };
    }
    this.chosenFor = title;
    this.showing = true;
    await this.updateComplete;
    this.dialog.showModal();
  }

  private shared({ lab, title, prompt, embed, exercise, solved, access }: Choices): Scenario {
    const { scenario } = this.workspace.storeOf(lab);
    const isExercise = exercise && Boolean(LABS[lab].task);
    const having = (wanted: Access): Part[] =>
      partsOf(isExercise)
        .map(([part]) => part)
        .filter((part) => access[part] === wanted);
    const view = {
      ...scenario.view,
      prompt: prompt || undefined,
      embed,
      exercise: isExercise,
      hide: having("hide"),
      lock: having("lock"),
    };
    // The teacher's own strategy would give an exercise away.
    const start = isExercise
      ? undefined
      : (solved && lab === this.workspace.lab && this.strategy) || scenario.solver?.start;
    return withAttempt({ ...scenario, title: title || undefined, view }, { start });
  }

  private choose(change: Partial<Choices>): void {
    if (this.choices) this.choices = { ...this.choices, ...change };
  }

  protected override render(): TemplateResult {
    const closed = (): void => {
      this.showing = false;
    };
    return html`<dialog aria-label="Share" @close=${closed}>
      <div class="card-head"><h2>Share</h2><button @click=${() => this.dialog.close()}>Close</button></div>
      ${this.showing && this.choices ? this.content(this.choices) : nothing}
    </dialog>`;
  }

  private content(choices: Choices): TemplateResult {
    const scenario = this.shared(choices);
    const links = (link: string): Content => [
      html`<sp-copy label="Link" .text=${link}></sp-copy>`,
      withLink(choices.embed ? scenario : this.shared({ ...choices, embed: true }), frame),
      scenario.view?.exercise
        ? html`<sp-copy label="Your own link, for marking" .text=${withMarking(link, true)}></sp-copy>`
        : nothing,
      warning(
        siteIsPublic()
          ? ""
          : "This copy of the playground is on your own computer, so its links work only here. For a class, upload the page below or host the playground.",
      ),
    ];
    const frame = (link: string): Content => {
      const snippet = `<iframe src="${escapeHtml(link)}" title="${escapeHtml(choices.title || "Stackelberg Playground")}" width="100%" height="900" style="border:0"></iframe>`;
      return html`<sp-copy label="Frame, for a course page" .text=${snippet}></sp-copy>`;
    };
    const keepInside = (event: Event): void => event.stopPropagation();
    return html`<div class="share">
      <div class="stack">${this.form(choices)}</div>
      <div class="stack">
        ${withLink(scenario, links)}
        <p class="row"><button class="primary" @click=${() => downloadPage(scenario)}>Download as a page</button><span class="note">One file to upload. It needs no network.</span></p>
        ${scenario.view?.exercise ? html`<p class="row"><button @click=${() => downloadScorm(this.shared({ ...choices, embed: true }))}>Download for a course site</button><span class="note">A SCORM 1.2 package, which reports the score.</span></p>` : nothing}
        <h3>What students see</h3>
        <div class="preview" role="group" aria-label="Preview" tabindex="0" @stackelberg-change=${keepInside} @stackelberg-result=${keepInside}
          @stackelberg-error=${keepInside} @keydown=${keepInside}>
          ${isLarge(scenario) ? note("This game is too large to preview.") : html`<stackelberg-playground theme=${this.closest(".dark") ? "dark" : "light"} .scenario=${scenario}></stackelberg-playground>`}
        </div>
      </div>
    </div>`;
  }

  private form({ lab, title, prompt, embed, exercise, solved, access }: Choices): Content {
    const pickLab = (picked: LabName): void =>
      this.choose({ lab: picked, title: this.workspace.storeOf(picked).scenario.title ?? "" });
    const setExercise = (on: boolean): void =>
      this.choose({
        exercise: on,
        access: { ...access, game: on ? "lock" : "open", sliders: on ? "lock" : "open", lessons: on ? "hide" : "open" },
      });
    const canAsk = Boolean(LABS[lab].task);
    const parts = partsOf(exercise && canAsk).map(([part, name, lockable]) => {
      const options = lockable ? LOCKABLE : HIDEABLE;
      return choice(name, access[part] ?? "open", options, (picked) =>
        this.choose({ access: { ...access, [part]: picked } }),
      );
    });
    return [
      choice(
        "Lab",
        lab,
        LAB_NAMES.map((each): [LabName, string] => [each, LABS[each].name]),
        pickLab,
      ),
      textField("Title", title, (text) => this.choose({ title: text }), 500),
      html`<label class="text-field"><span>Prompt</span>
        <textarea rows="3" maxlength="5000" .value=${prompt} @input=${(event: Event) => this.choose({ prompt: fieldOf(event).value })}></textarea></label>`,
      checkbox("Exercise: students set the strategy", exercise && canAsk, setExercise, !canAsk),
      this.strategy && lab === this.workspace.lab && !exercise
        ? checkbox("Open with the strategy on show", solved, (on) => this.choose({ solved: on }))
        : nothing,
      checkbox("This lab only, without navigation", embed, (on) => this.choose({ embed: on })),
      html`<fieldset class="parts"><legend>What students get</legend>${parts}</fieldset>`,
    ];
  }
}
