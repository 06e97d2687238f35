import { html, nothing, type ReactiveController } from "lit";
import type { Scenario, Solver } from "#wasm";
import { type Answer, Task } from "../../engine/task";
import { grid } from "../../grid/grid";
import { showsRun, stepOnShow } from "../../state/figure";
import { canRun, hidden, isExercise, isFigure, locked, setStrategy } from "../../state/scenario";
import { percent, rounded } from "../../ui/format";
import { type Content, card } from "../../ui/parts";
import { Exercise, type ExerciseLab } from "../exercise/exercise";
import { readAnswer } from "../exercise/questions";
import type { ExerciseWords } from "../exercise/words";
import type { Naming } from "../naming";
import { type Optional, type PlotPicture, strategyPicture, type TablePicture } from "../pictures";
import { runBar } from "../run-bar";
import { solverSettings } from "../settings";
import { type GameSlider, type OtherSlider, stepSlider } from "../sliders";
import type { Sweep } from "../sweep/sweep";
import { figurePosition, InsideStep, type Position } from "../working/inside";
import { Climb, USUAL_STEPS } from "./climb";
import { mixGrid, mixText, roundedMix, sureOf, withChance } from "./mix";

type Mixed = Scenario & { game: { rationality?: number } };

interface MixingHost<S extends Mixed> extends ExerciseLab {
  scenario: S;
  sweep: Sweep;
  /** What is mixed. */
  choices: string[];
  /** Where a run starts, unless the user sets a mix. */
  usualStart: number[];
  /** Each follower's name, and its actions. */
  followers: [name: string, actions: string[]][];
}

/** The parts of a lab whose leader chooses a mix: of plans, or of a matrix's rows. */
export class Mixing<S extends Mixed> implements ReactiveController {
  readonly exercise: Exercise;
  readonly climb: Climb;
  readonly lattices: Task<"mixLattices">;
  private readonly peaks: Task<"bestMixes">;
  private readonly inside: InsideStep;

  /** A climb has one run for each of the `solvers`. */
  constructor(
    private readonly host: MixingHost<S>,
    private readonly solvers: Solver[],
  ) {
    [this.exercise, this.climb] = [new Exercise(host), new Climb(host)];
    [this.lattices, this.peaks] = [new Task(host, "mixLattices"), new Task(host, "bestMixes")];
    this.inside = new InsideStep(host);
    host.addController(this);
  }

  /** The game and its seed. */
  get gameOnly(): S {
    const { version, game, solver } = this.host.scenario;
    return { version, game, solver: { seed: solver?.seed } } as S;
  }

  get start(): number[] {
    return this.host.scenario.solver?.start ?? this.host.usualStart;
  }

  /** Whether the lab shows the best mix, and not the start or a run. */
  get showsBest(): boolean {
    const { scenario } = this.host;
    return isExercise(scenario) || (canRun(scenario) && !this.climb.begun && !scenario.solver?.start);
  }

  /** What a click on a picture does, where the user may set the mix. */
  get setMix(): ((shares: number[]) => void) | undefined {
    const { scenario, store } = this.host;
    if (isExercise(scenario) || locked(scenario, "strategy") || hidden(scenario, "strategy")) return undefined;
    return (shares) => store.edit((draft) => setStrategy(draft, roundedMix(shares)), "mix");
  }

  /** For an optimistic, a pessimistic and a stochastic leader. */
  bestMixes(): Answer<"bestMixes"> {
    return this.peaks.ask(this.gameOnly);
  }

  hostUpdate(): void {
    const { scenario } = this.host;
    const { version, game, solver } = scenario;
    // Both gradients are always followed, so the switch between them keeps the run.
    const climbed = { version, game, solver: { ...solver, start: this.start, selectionAware: undefined } };
    const step = showsRun(scenario) ? (stepOnShow(scenario) ?? Number.POSITIVE_INFINITY) : undefined;
    this.climb.follow(game.rationality === undefined ? undefined : climbed, this.solvers, step);
  }

  controls(prepare?: () => void): Content {
    const { scenario, store } = this.host;
    const findBest = (): unknown => store.edit((draft) => setStrategy(draft, undefined));
    return isExercise(scenario) ? nothing : runBar(scenario, this.climb.bar(findBest, prepare));
  }

  mixCard(title: string, hint: string, mix: number[]): Content {
    const { scenario } = this.host;
    if (isExercise(scenario) || hidden(scenario, "strategy")) return nothing;
    const help = locked(scenario, "strategy") ? nothing : html`<p class="note hint">${hint}</p>`;
    return card(title, [help, this.mixTable(title, mix)], nothing, "strategy");
  }

  /** For a figure. `mix` is the one that the user can set. */
  pictures(
    objective: string,
    sliders: GameSlider[],
    title: string,
    mix: number[],
  ): Optional<PlotPicture | TablePicture> {
    return [
      strategyPicture(() => this.mixTable(title, mix)),
      this.isSmooth && this.inside.picture(this.position, this.naming(objective)),
      ...this.host.sweep.pictures(sliders, this.naming(objective)),
    ];
  }

  sliders(mix: number[]): OtherSlider[] {
    const [{ scenario, choices }, { frames, steps, stride }] = [this.host, this.climb];
    const chances = choices.map(
      (name, k): OtherSlider => ({
        label: `Chance of ${name}`,
        value: Number((mix[k] ?? 0).toFixed(4)),
        range: { from: 0, to: 1, step: 0.01 },
        part: "strategy",
        write: (draft, chance) => setStrategy(draft, withChance(mix, k, chance)),
      }),
    );
    const step =
      scenario.view?.figure === "step"
        ? stepSlider(Math.min(stepOnShow(scenario) ?? 0, steps), steps)
        : stepSlider(frames.at(-1)?.step ?? 0, steps, stride);
    return this.isSmooth ? [...chances, step] : chances;
  }

  private mixTable(title: string, mix: number[]): Content {
    const { scenario, store, choices } = this.host;
    const heading = isFigure(scenario) ? title : undefined;
    return html`<div class="matrix">${grid(store, mixGrid(title, choices, mix), locked(scenario, "strategy"), heading)}</div>`;
  }

  attemptCard(rule: string): Content {
    const { scenario, store, choices } = this.host;
    if (!isExercise(scenario)) return undefined;
    const words: ExerciseWords = {
      effect: (mix, { objective }) => `Playing ${mixText(mix, choices)} earns ${rounded(objective)}.`,
      entry: (k, chance) => (chance > 0 ? `${percent(chance)} ${choices[k]}` : ""),
    };
    const model = mixGrid("Your mix", choices, scenario.solver?.start ?? sureOf(choices.length, 0));
    const fields = [
      html`<p class="note hint">Type the chances in order. ${rule}</p>`,
      html`<div class="matrix">${grid(store, { ...model, read: readAnswer }, false)}</div>`,
    ];
    return this.exercise.card({ words, fields });
  }

  folds(objective: string, sliders: GameSlider[], own: Content): Content {
    const [{ store, sweep }, { isSmooth }, naming] = [this.host, this, this.naming(objective)];
    return [
      isSmooth ? this.inside.fold(this.position, naming) : nothing,
      sweep.fold(sliders, naming),
      own,
      isSmooth ? solverSettings(store, USUAL_STEPS) : nothing,
    ];
  }

  /** Whether there is a gradient to follow. */
  private get isSmooth(): boolean {
    const { scenario } = this.host;
    return scenario.game.rationality !== undefined && !isExercise(scenario);
  }

  private naming(objective: string): Naming {
    const { choices, followers } = this.host;
    return {
      objective,
      amount: "chance",
      entry: (k) => choices[k] ?? "",
      subject: (k) => `the chance of ${choices[k]}`,
      variables: followers.flatMap(([name, actions]) => actions.map((action) => `${name}: ${action}`)),
      followers: followers.map(([name]) => name),
      ownConstraint: "chances add up to 1",
      constraint: String,
    };
  }

  /** Where several leaders climb at once, it is the stochastic one's. */
  private get position(): Position {
    const [{ scenario, store, choices }, { frames, playing }] = [this.host, this.climb];
    const hasOwnOracle = this.solvers.length > 1;
    const solver: Solver = {
      steps: USUAL_STEPS,
      ...scenario.solver,
      start: this.start,
      ...(hasOwnOracle && { oracle: "random" }),
    };
    const [run, entries] = [{ ...scenario, solver }, choices.length];
    if (isFigure(scenario)) return figurePosition(store, run, entries);
    const { step } = this.climb.bar(() => undefined);
    return { scenario: run, taken: frames.at(-1)?.step, playing, step, entries, hasOwnOracle };
  }
}
