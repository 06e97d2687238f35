import { html, nothing, type TemplateResult } from "lit";
import { property, query, state } from "lit/decorators.js";
import type { Part, Scenario, Sharing } from "#wasm";
import { catchProblem } from "../engine/problem";
import { isLarge } from "../engine/size";
import { checkScenario, PageScenario } from "../engine/solver";
import { READY_SETS, withGame } from "../labs/exercise/ready-sets";
import { LAB_NAMES, LABS } from "../labs/labs";
import { withMarking } from "../state/address";
import { relabelled } from "../state/examples";
import { asksQuestions, canRun, hasNoLeader, type LabName, withAttempt } from "../state/scenario";
import type { Store } from "../state/store";
import { withLink } from "../ui/link";
import { menu } from "../ui/menu";
import { type Content, checkbox, choice, failure, note, textBox, textField, warning } from "../ui/parts";
import { element, emit, keepInside, MUTABLE, View } from "../ui/view";
import { downloadPage } from "./files";
import { frameFor, localWarning } from "./links";
import { downloadScorm } from "./scorm";
import type { Workspace } from "./workspace";
import "../labs/exercise/builder";
import "../ui/copy-box";

/** In pixels, for a whole lab. */
const FRAME_HEIGHT = 900;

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

/** Before a teacher has made any: those of the view on show, or the usual ones. */
function choicesOf({ view = {} }: Scenario): Sharing {
  const { share, exercise, hide = [], lock = [] } = view;
  return share ?? { embed: true, exercise, hide: [...new Set<Part>(["examples", ...hide])], lock };
}

const accessTo = (part: Part, { hide, lock }: Sharing): Access =>
  hide?.includes(part) ? "hide" : lock?.includes(part) ? "lock" : "open";

/** The two lists, with some parts' access changed. */
function withAccess(choices: Sharing, changes: Partial<Record<Part, Access>>, parts = PARTS): Sharing {
  const having = (wanted: Access): Part[] =>
    parts.map(([part]) => part).filter((part) => (changes[part] ?? accessTo(part, choices)) === wanted);
  return { hide: having("hide"), lock: having("lock") };
}

/** A new exercise keeps its game fixed and its answer hidden. */
function asExercise(choices: Sharing, exercise: boolean): Sharing {
  const [fixed, kept]: [Access, Access] = exercise ? ["lock", "hide"] : ["open", "open"];
  return { ...choices, exercise, ...withAccess(choices, { game: fixed, sliders: fixed, lessons: kept, reveal: kept }) };
}

/** Turns the current work into a link, a frame or a file. The teacher's choices are edits of the scenario. */
@element("sp-share")
export class ShareDialog extends View {
  @property(MUTABLE) workspace!: Workspace;
  /** Set while the dialog is open. */
  @state() private lab?: LabName;
  @query("dialog") private dialog!: HTMLDialogElement;
  private strategy?: number[];

  /** `strategy` is the leader's on show, if the lab has one. */
  async open(strategy: number[] | undefined): Promise<void> {
    this.strategy = strategy?.some(Boolean) ? strategy : undefined;
    this.lab = this.workspace.lab;
    await this.updateComplete;
    this.dialog.showModal();
  }

  private shared(lab: LabName, embedded = false): Scenario {
    const scenario = relabelled(this.workspace.storeOf(lab).scenario);
    const choices = choicesOf(scenario);
    const [embed, exercise] = [embedded || choices.embed, choices.exercise && Boolean(LABS[lab].task)];
    const view = {
      ...scenario.view,
      ...withAccess(choices, {}, partsOf(Boolean(exercise))),
      embed,
      exercise,
      share: undefined,
      ...(!exercise && { questions: undefined, vary: undefined }),
    };
    // The teacher's own strategy would give an exercise away.
    const start = exercise
      ? undefined
      : (choices.solved && lab === this.workspace.lab && this.strategy) || scenario.solver?.start;
    return withAttempt({ ...scenario, view }, { start });
  }

  protected override render(): TemplateResult {
    const closed = (): void => {
      this.lab = undefined;
    };
    return html`<dialog aria-label="Share" @close=${closed}>
      <div class="card-head"><h2>Share</h2><button @click=${() => this.dialog.close()}>Close</button></div>
      ${this.lab ? this.content(this.lab) : nothing}
    </dialog>`;
  }

  private content(lab: LabName): TemplateResult {
    const [scenario, store] = [this.shared(lab), this.workspace.storeOf(lab)];
    const links = (link: string): Content => [
      html`<sp-copy label="Link" .text=${link}></sp-copy>`,
      withLink(scenario.view?.embed ? scenario : this.shared(lab, true), frame),
      scenario.view?.exercise
        ? html`<sp-copy label="Your own link, for marking" .text=${withMarking(link, true)}></sp-copy>`
        : nothing,
      localWarning(),
    ];
    const frame = (link: string): Content =>
      html`<sp-copy label="Frame, for a course page" .text=${frameFor(scenario, link, FRAME_HEIGHT)}></sp-copy>`;
    const embed = (): void => {
      this.dialog.close();
      if (lab !== this.workspace.lab) this.workspace.show(lab);
      emit(this, "sp-embed", true);
    };
    const problem =
      scenario.view?.exercise &&
      !isLarge(scenario) &&
      (catchProblem(() => PageScenario.check(scenario)) || (hasNoLeader(scenario.game) && !asksQuestions(scenario)));
    const ways = (): TemplateResult => html`
        ${withLink(scenario, links)}
        <p class="row"><button class="primary" @click=${() => downloadPage(scenario)}>Download as a page</button><span class="note">One file to upload. It needs no network.</span></p>
        ${scenario.view?.exercise ? html`<p class="row"><button @click=${() => downloadScorm(this.shared(lab, true))}>Download for a course site</button><span class="note">A SCORM 1.2 package, which reports the score.</span></p>` : nothing}
        ${scenario.view?.exercise || !canRun(store.scenario) ? nothing : html`<p class="row"><button @click=${embed}>Embed a small figure</button><span class="note">One picture and its sliders, to go between two paragraphs.</span></p>`}
        <h3>What students see</h3>
        <div class="preview" role="group" aria-label="Preview" tabindex="0" @stackelberg-change=${keepInside} @stackelberg-result=${keepInside}
          @stackelberg-error=${keepInside} @keydown=${keepInside}>
          ${isLarge(scenario) ? note("This game is too large to preview.") : html`<stackelberg-playground theme=${this.closest(".dark") ? "dark" : "light"} .scenario=${scenario}></stackelberg-playground>`}
        </div>`;
    return html`<div class="share">
      <div class="stack">${this.form(lab, store)}</div>
      <div class="stack">
        ${scenario.view?.exercise ? html`<sp-problem-set .store=${store}></sp-problem-set>` : nothing}
        ${warning(store.drafts.caveat)}
        ${problem ? failure("This exercise cannot be shared until the questions above are mended.") : ways()}
      </div>
    </div>`;
  }

  private form(lab: LabName, store: Store): Content {
    const scenario = relabelled(store.scenario);
    const [choices, canAsk] = [choicesOf(scenario), Boolean(LABS[lab].task)];
    const { embed = false, exercise = false, solved = false } = choices;
    const setView = (change: Scenario["view"], gesture?: string): unknown =>
      store.edit((draft) => Object.assign(draft, { view: { ...draft.view, ...change } }), gesture);
    const choose = (change: Sharing): unknown => setView({ share: { ...choices, ...change } });
    const setExercise = (on: boolean): unknown => choose(asExercise(choices, on));
    const ready = READY_SETS.map((set) => ({
      name: set.title.replace(/^.*: (.)/, (_, first) => first.toUpperCase()),
      act: () => {
        const { view, ...taken } = withGame(set);
        this.workspace.open(checkScenario({ ...taken, view: { ...view, share: asExercise(choicesOf(taken), true) } }));
        [this.lab, this.strategy] = [this.workspace.lab, undefined];
      },
    }));
    const parts = partsOf(exercise && canAsk).map(([part, name, lockable]) =>
      choice(name, accessTo(part, choices), lockable ? LOCKABLE : HIDEABLE, (picked) =>
        choose(withAccess(choices, { [part]: picked })),
      ),
    );
    const labs = LAB_NAMES.map((each): [LabName, string] => [
      each,
      [LABS[each].name, LABS[each].mode?.toLowerCase() ?? []].flat().join(", "),
    ]);
    return [
      choice("Lab", lab, labs, (picked) => Object.assign(this, { lab: picked })),
      textField(
        "Title",
        store.scenario.title ?? "",
        (text) => store.edit((draft) => Object.assign(draft, { title: text || undefined }), "title"),
        500,
      ),
      textBox("Prompt", scenario.view?.prompt ?? "", (text) => setView({ prompt: text || undefined }, "prompt"), 3),
      checkbox("Exercise: students answer for marks", exercise && canAsk, setExercise, !canAsk),
      html`<div class="row">${menu("Take a ready problem set", ready, "Take a ready problem set")}</div>`,
      this.strategy && lab === this.workspace.lab && !exercise
        ? checkbox("Open with the strategy on show", solved, (on) => choose({ solved: on }))
        : nothing,
      checkbox("This lab only, without navigation", embed, (on) => choose({ embed: on })),
      html`<fieldset class="parts"><legend>What students get</legend>${parts}</fieldset>`,
    ];
  }
}
