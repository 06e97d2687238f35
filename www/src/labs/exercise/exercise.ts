import { html, nothing, type ReactiveController, type TemplateResult } from "lit";
import type { Scenario } from "#wasm";
import type { MarkedHandIn } from "../../engine/homework-jobs";
import { type Answer, Task } from "../../engine/task";
import type { Figure } from "../../plot/figure";
import { addressAsksForMarking } from "../../state/address";
import { CourseSite, type Delivery } from "../../state/course-site";
import { asksQuestions, attemptOf, hidden, isExercise, locked, sameJson, varies } from "../../state/scenario";
import { Sitting } from "../../state/sitting";
import type { Store } from "../../state/store";
import { sentence } from "../../ui/format";
import { type Content, card, failure, note, warning } from "../../ui/parts";
import type { View } from "../../ui/view";
import { withClass } from "./class-dots";
import { courseSiteNews, handIn, whyNotReady } from "./hand-in";
import { Marking } from "./marking";
import { questionList } from "./questions";
import { changedGameNote, nameField, ownNumbers, whoseAttempt } from "./student";
import { type ExerciseWords, grade, keyText, scoreRule } from "./words";

/** What an exercise needs of its lab. */
export interface ExerciseLab extends View {
  store: Store;
  scenario: Scenario;
  announce(text: string, answer: object, result?: object): void;
}

/** A lab's part of the student's card. */
export interface AttemptForm {
  words: ExerciseWords;
  /** Where the student sets a strategy. */
  fields: Content;
  tools?: Content;
  /** Set while there is no strategy to check. */
  empty?: boolean;
}

/** An attempt that is being scored: for the student to see, or for the course site. */
interface Scoring {
  handIn: Scenario;
  isForSite: boolean;
  delivery?: Delivery;
}

const offered = (scenario: Scenario, part: "check" | "reveal"): boolean =>
  !hidden(scenario, part) && !locked(scenario, part);

/** The same in every lab: checking an attempt, revealing the answer, handing in, and marking a class. */
export class Exercise implements ReactiveController {
  private revealed = false;
  private scoring?: Scoring;
  private readonly marks: Task<"marks">;
  private readonly key: Task<"studentKey">;
  private marking?: Marking;
  private markingOpen = false;
  private followedAddress = false;

  /** `show` is told when the lab is to go from the attempt to the answer, or back. */
  constructor(
    private readonly lab: ExerciseLab,
    private readonly show: (answer: boolean) => void = () => undefined,
  ) {
    [this.marks, this.key] = [new Task(lab, "marks"), new Task(lab, "studentKey")];
    lab.addController(this);
    for (const name of ["dragover", "drop"] as const)
      lab.addEventListener(name, (event) => this.isMarking && this.marking?.drag(event));
  }

  /** Whether the answer, and pictures that would give it away, must wait. */
  get withholdsAnswer(): boolean {
    return isExercise(this.lab.scenario) && !this.revealed && !this.isMarking;
  }

  /** Whether even the followers' response to the student's own strategy must wait. */
  get withholdsAll(): boolean {
    return this.withholdsAnswer && asksQuestions(this.lab.scenario);
  }

  get isMarking(): boolean {
    return this.markingOpen && isExercise(this.lab.scenario);
  }

  /** A lab that is being replaced may find its store on other work. */
  private get sitting(): Sitting {
    return this.lab.store.opened.sitting ?? new Sitting(this.lab.scenario);
  }

  /** For a lab that shows the attempt where it showed the answer. */
  hideAnswer(): void {
    this.revealed = false;
  }

  hostUpdate(): void {
    const { scenario, store } = this.lab;
    if (!isExercise(scenario)) return;
    if (!this.followedAddress && addressAsksForMarking() && !this.lab.closest(".previewed")) {
      [this.followedAddress, this.markingOpen] = [true, true];
      if (this.lab.hasUpdated) this.show(true);
    }
    const essence = (each: Scenario): object => ({ ...attemptOf(each), revealed: undefined });
    const isOutdated = this.scoring && !sameJson(essence(this.scoring.handIn), essence(scenario));
    if (isOutdated || whyNotReady(store)) this.scoring = undefined;
    this.sitting.showsAnswer = !this.withholdsAnswer;
    if (!this.isMarking) return;
    this.marking ??= new Marking(this.lab, this.sitting.set);
    this.marking.follow();
  }

  /** A score goes to the course site once, and never during a render. */
  hostUpdated(): void {
    const [{ scoring }, site] = [this, CourseSite.connected];
    const { fresh, value } = this.marked() ?? {};
    if (!scoring?.isForSite || !site || !fresh || value?.score === undefined || scoring.delivery) return;
    scoring.delivery = this.sitting.deliver(site, scoring.handIn, value.score);
    this.lab.requestUpdate();
  }

  /** `figure` with the class's strategies, where all have one game. */
  withClass(
    figure: Figure | undefined,
    placesOf: (marked: MarkedHandIn) => number[][] | undefined,
  ): Figure | undefined {
    const rows = (this.isMarking && !varies(this.lab.scenario) && this.marking?.rows) || [];
    return figure && rows.length > 0 ? withClass(figure, rows, placesOf) : figure;
  }

  card(form: AttemptForm): TemplateResult {
    const [{ scenario, store }, { words, fields, tools }, { sitting }] = [this.lab, form, this];
    const switchTo = (marking: boolean, label: string): Content =>
      html`<button class="quiet" @click=${() => this.openMarking(marking)}>${label}</button>`;
    if (this.isMarking)
      return card(
        "Marking",
        this.marking?.render(words),
        html`<span class="tools">${this.marking?.editButton()}${switchTo(false, "See the student’s view")}</span>`,
      );
    // Marking shows both the scores and the answer.
    const mayMark =
      (offered(scenario, "check") && offered(scenario, "reveal") && !CourseSite.connected) || this.followedAddress;
    const [{ questions = [], student = "" } = {}, site] = [scenario.view, CourseSite.connected];
    const head: Content = [
      whoseAttempt(store, sitting),
      site || questions.length + Number(varies(scenario)) === 0 ? nothing : nameField(store, sitting),
    ];
    const teachers = mayMark ? switchTo(true, "Teacher’s view") : nothing;
    if (varies(scenario) && !site && !student.trim())
      return card(
        "Your attempt",
        [head, note("Type your name first, since your numbers depend on it.")],
        html`<span class="tools">${teachers}</span>`,
      );
    const key = this.revealed ? this.key.ask(sitting.set, student) : undefined;
    const [entries, { fresh, value: marked } = {}] = [key?.fresh ? key.value?.entries : undefined, this.marked()];
    const checked = fresh && !this.scoring?.isForSite ? marked : undefined;
    return card(
      "Your attempt",
      [
        head,
        ownNumbers(sitting.handIn(scenario)),
        questions.length > 0
          ? questionList(store, { words, fields, checked, entries })
          : [fields, entries?.[0] && html`<p class="key-text">${keyText(words, undefined, entries[0])}</p>`],
        key && html`<div aria-busy=${key.working}>${failure(key.problem && sentence(key.problem.message))}</div>`,
        changedGameNote(store, sitting),
        this.result(words),
        this.buttons(Boolean(form.empty) && questions.length === 0),
        warning(whyNotReady(store)),
        site ? courseSiteNews(site, sitting, scenario, words, this.scoring?.delivery) : handIn(store, sitting),
      ],
      html`<span class="tools">${teachers}${questions.every(({ answer }) => answer !== undefined) && questions.length > 0 ? nothing : tools}</span>`,
    );
  }

  private buttons(isEmpty: boolean): Content {
    const [{ scenario, store }, site] = [this.lab, CourseSite.connected];
    const [canCheck, waits] = [offered(scenario, "check"), isEmpty || Boolean(whyNotReady(store))];
    const buttons = [
      hidden(scenario, "check")
        ? nothing
        : html`<button class="primary" ?disabled=${waits || !canCheck} @click=${() => this.score(false)}>Check my answer${asksQuestions(scenario) ? "s" : ""}</button>`,
      site && !site.isReadOnly
        ? html`<button class=${canCheck ? "" : "primary"} ?disabled=${waits} @click=${() => this.score(true)}>Hand in</button>`
        : nothing,
      hidden(scenario, "reveal")
        ? nothing
        : html`<button ?disabled=${!offered(scenario, "reveal")} title="Your hand-in will say that you saw it" @click=${() => this.reveal()}>Reveal the answer</button>`,
    ];
    return buttons.some((button) => button !== nothing) ? html`<p class="row">${buttons}</p>` : nothing;
  }

  private reveal(): void {
    this.sitting.reveal(this.lab.scenario);
    this.change(true, { revealed: true });
  }

  private openMarking(isOpen: boolean): void {
    if (isOpen && !this.followedAddress) this.sitting.reveal(this.lab.scenario);
    this.markingOpen = isOpen;
    this.change(isOpen, {});
  }

  private change(answer: boolean, { scoring, revealed = false }: { scoring?: Scoring; revealed?: boolean }): void {
    [this.scoring, this.revealed] = [scoring, revealed];
    this.show(answer);
    this.lab.requestUpdate();
  }

  private score(isForSite: boolean): void {
    this.change(false, { scoring: { handIn: this.sitting.handIn(this.lab.scenario), isForSite } });
  }

  private marked(): Answer<"marks"> | undefined {
    const { scoring } = this;
    return scoring && this.marks.ask(this.sitting.set, [{ from: "", handIns: [JSON.stringify(scoring.handIn)] }]);
  }

  private result(words: ExerciseWords): Content {
    const { scoring } = this;
    if (!scoring) return nothing;
    const { value, fresh, problem } = this.marked() ?? {};
    const marked = fresh ? value : undefined;
    if (!marked)
      return problem
        ? failure(sentence(problem.message))
        : html`<p class="verdict grade" aria-busy="true">Scoring…</p>`;
    if (marked.score === undefined)
      return failure(`${scoring.isForSite ? "Nothing was handed in. " : ""}${marked.problem}`);
    if (scoring.isForSite) return nothing;
    const [said, { strategy, score, parts, earns, scale }] = [
      grade(words, marked, scoring.handIn.view?.questions),
      marked,
    ];
    const { action } = attemptOf(scoring.handIn);
    this.lab.announce(said, scoring, {
      strategy,
      objective: earns?.objective,
      feasible: earns?.feasible,
      score,
      ...(parts && { parts }),
      ...(action !== undefined && { action, optimal: score === 1 }),
    });
    return [html`<p class="verdict grade">${said}</p>`, note(parts ? "" : scale && scoreRule(scale))];
  }
}
