import { html, nothing, type ReactiveController, type TemplateResult } from "lit";
import type { Scenario } from "#wasm";
import { type Answer, Task } from "../../engine/task";
import type { MarkedHandIn } from "../../engine/tasks";
import type { Figure } from "../../plot/figure";
import { addressAsksForMarking } from "../../state/address";
import { CourseSite } from "../../state/course-site";
import { attemptOf, hidden, locked, sameJson, withAttempt } from "../../state/scenario";
import type { Store } from "../../state/store";
import { sentence } from "../../ui/format";
import { type Content, card, failure, note } from "../../ui/parts";
import type { View } from "../../ui/view";
import { handIn } from "./hand-in";
import { Marking } from "./marking";
import { type ExerciseWords, grade, scoreRule } from "./words";

/** What an exercise needs of its lab. */
export interface ExerciseLab extends View {
  store: Store;
  scenario: Scenario;
  announce(text: string, answer: object, result?: object): void;
}

/** A lab's part of the student's card. */
export interface AttemptForm {
  words: ExerciseWords;
  /** Where the student sets an answer. */
  fields: Content;
  tools?: Content;
  /** Set while there is nothing to check. */
  empty?: boolean;
}

const offered = (scenario: Scenario, part: "check" | "reveal"): boolean =>
  !hidden(scenario, part) && !locked(scenario, part);

/** The same in every lab: checking an attempt, revealing the answer, handing in, and marking a class. */
export class Exercise implements ReactiveController {
  private revealed = false;
  /** The attempt that is being scored, and whether the student is to see the score. */
  private scored?: { scenario: Scenario; text: string; shown: boolean; delivered?: boolean };
  private readonly task: Task<"marks">;
  private marking?: Marking;
  private markingOpen = false;

  /** `show` is told when the lab is to go from the attempt to the answer, or back. */
  constructor(
    private readonly lab: ExerciseLab,
    private readonly show: (answer: boolean) => void = () => undefined,
  ) {
    this.task = new Task(lab, "marks");
    lab.addController(this);
    for (const name of ["dragover", "drop"] as const)
      lab.addEventListener(name, (event) => this.isMarking && this.marking?.drag(event));
  }

  /** Whether the answer, and pictures that would give it away, must wait. */
  get withholdsAnswer(): boolean {
    return Boolean(this.lab.scenario.view?.exercise) && !this.revealed && !this.isMarking;
  }

  get isMarking(): boolean {
    return this.markingOpen && Boolean(this.lab.scenario.view?.exercise);
  }

  /** For a lab that shows the attempt where it showed the answer. */
  hideAnswer(): void {
    this.revealed = false;
  }

  hostConnected(): void {
    this.markingOpen ||= addressAsksForMarking() && !this.lab.closest(".previewed");
  }

  hostUpdate(): void {
    const { scenario } = this.lab;
    const essence = ({ game, solver, view }: Scenario): unknown[] => [game, solver, view?.action];
    if (this.scored && !sameJson(essence(this.scored.scenario), essence(scenario))) this.scored = undefined;
    if (!this.isMarking) return;
    this.marking ??= new Marking(this.lab);
    this.marking.follow(scenario);
  }

  /** A score goes to the course site once, after it is drawn. */
  hostUpdated(): void {
    const [{ scored }, site] = [this, CourseSite.connected];
    const { fresh, value } = this.marked() ?? {};
    if (!scored || !site || !fresh || !value || scored.delivered !== undefined) return;
    scored.delivered = site.report(value.score ?? 0);
    this.lab.requestUpdate();
  }

  /** `figure` with a dot for each answer of the class, larger where several agree. */
  withClass(
    figure: Figure | undefined,
    placesOf: (marked: MarkedHandIn) => number[][] | undefined,
  ): Figure | undefined {
    const rows = (this.isMarking && this.marking?.rows) || [];
    if (!figure || rows.length === 0) return figure;
    const dots = (feasible: boolean, name: string): Figure["layers"][number] => {
      const places = rows.filter(({ earns }) => earns?.feasible === feasible).flatMap((row) => placesOf(row) ?? []);
      const alike = Map.groupBy(places, (place) => place.map((value) => value.toPrecision(3)).join());
      const sized = [...alike.values()].map((same) => [
        ...(same[0] ?? []),
        Math.min(14, 3 + 1.5 * Math.sqrt(same.length)),
      ]);
      return {
        mark: "dots",
        ink: "red",
        opacity: 0.75,
        open: !feasible,
        name: sized.length > 0 ? name : undefined,
        rows: sized,
      };
    };
    return { ...figure, layers: [...figure.layers, dots(true, "The class’s answers"), dots(false, "Not feasible")] };
  }

  card({ words, fields, tools, empty = false }: AttemptForm): TemplateResult {
    const { scenario, store } = this.lab;
    const switchTo = (marking: boolean, label: string): Content =>
      html`<button class="quiet" @click=${() => this.change(marking, () => (this.markingOpen = marking))}>${label}</button>`;
    if (this.isMarking)
      return card(
        "Marking",
        this.marking?.render(scenario.title, words),
        html`<span class="tools">${switchTo(false, "See the student’s view")}</span>`,
      );
    const [canCheck, canReveal] = [offered(scenario, "check"), offered(scenario, "reveal")];
    // Marking shows both the scores and the answer.
    const mayMark = (canCheck && canReveal && !CourseSite.connected) || addressAsksForMarking();
    const buttons = [
      hidden(scenario, "check")
        ? nothing
        : html`<button class="primary" ?disabled=${empty || !canCheck} @click=${() => this.score(true)}>Check my answer</button>`,
      CourseSite.connected
        ? html`<button class=${canCheck ? "" : "primary"} ?disabled=${empty} @click=${() => this.score(false)}>Hand in</button>`
        : nothing,
      hidden(scenario, "reveal")
        ? nothing
        : html`<button ?disabled=${!canReveal} @click=${() => this.change(true, () => (this.revealed = true))}>Reveal the answer</button>`,
    ];
    return card(
      "Your attempt",
      [
        fields,
        this.result(words),
        buttons.some((button) => button !== nothing) ? html`<p class="row">${buttons}</p>` : nothing,
        CourseSite.connected ? nothing : handIn(store),
      ],
      html`<span class="tools">${mayMark ? switchTo(true, "Teacher’s view") : nothing}${tools}</span>`,
    );
  }

  private change(answer: boolean, edit: () => unknown): void {
    [this.scored, this.revealed] = [undefined, false];
    edit();
    this.show(answer);
    this.lab.requestUpdate();
  }

  private score(shown: boolean): void {
    const { scenario } = this.lab;
    this.change(false, () => {
      this.scored = { scenario, text: JSON.stringify(scenario), shown };
    });
  }

  private marked(): Answer<"marks"> | undefined {
    return this.scored && this.task.ask(withAttempt(this.scored.scenario, {}), [this.scored.text]);
  }

  private result(words: ExerciseWords): Content {
    const { scored } = this;
    if (!scored) return nothing;
    const { value, fresh, problem } = this.marked() ?? {};
    const marked = fresh ? value : undefined;
    if (!marked)
      return problem
        ? failure(sentence(problem.message))
        : html`<p class="verdict grade" aria-busy="true">Scoring…</p>`;
    const delivery =
      scored.delivered === false
        ? failure("The course site did not take the score. Try again, or reload the page.")
        : scored.delivered
          ? html`<p class="note" role="status">Handed in: the course site has this attempt.</p>`
          : nothing;
    if (!scored.shown) return delivery;
    if (!marked.earns) return [failure(marked.problem), delivery];
    const [said, { strategy, score }, { objective, feasible }] = [grade(words, marked), marked, marked.earns];
    const { action } = attemptOf(scored.scenario);
    this.lab.announce(said, scored, {
      strategy,
      objective,
      feasible,
      score,
      ...(action !== undefined && { action, optimal: score === 1 }),
    });
    return [html`<p class="verdict grade">${said}</p>`, note(scoreRule(marked.scale)), delivery];
  }
}
