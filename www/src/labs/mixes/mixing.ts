import { html, nothing, type ReactiveController } from "lit";
import type { Scenario, Solver } from "#wasm";
import { type Answer, Task } from "../../engine/task";
import { grid } from "../../grid/grid";
import { canRun, hidden, isExercise, locked, setStrategy } from "../../state/scenario";
import { percent, rounded } from "../../ui/format";
import { type Content, card } from "../../ui/parts";
import { Exercise, type ExerciseLab } from "../exercise/exercise";
import { readAnswer } from "../exercise/questions";
import type { ExerciseWords } from "../exercise/words";
import type { LeaderNaming } from "../naming";
import { runBar } from "../run-bar";
import { solverSettings } from "../settings";
import type { GameSlider } from "../sliders";
import { sweepFold } from "../sweep/fold";
import { InsideStep } from "../working/inside";
import { Climb, USUAL_STEPS } from "./climb";
import { mixGrid, mixText, roundedMix, sureOf } from "./mix";

type Mixed = Scenario & { game: { rationality?: number } };

interface MixingHost<S extends Mixed> extends ExerciseLab {
  scenario: S;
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
    const { version, game, solver } = this.host.scenario;
    // Both gradients are always followed, so the switch between them keeps the run.
    const climbed = { version, game, solver: { ...solver, start: this.start, selectionAware: undefined } };
    this.climb.follow(game.rationality === undefined ? undefined : climbed, this.solvers);
  }

  controls(prepare?: () => void): Content {
    const { scenario, store } = this.host;
    const findBest = (): unknown => store.edit((draft) => setStrategy(draft, undefined));
    return isExercise(scenario) ? nothing : runBar(scenario, this.climb.bar(findBest, prepare));
  }

  mixCard(title: string, hint: string, mix: number[]): Content {
    const { scenario, store, choices } = this.host;
    if (isExercise(scenario) || hidden(scenario, "strategy")) return nothing;
    const readOnly = locked(scenario, "strategy");
    const table = html`<div class="matrix">${grid(store, mixGrid(title, choices, mix), readOnly)}</div>`;
    return card(title, [readOnly ? nothing : html`<p class="note hint">${hint}</p>`, table], nothing, "strategy");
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
    const { scenario, store } = this.host;
    const smooth = scenario.game.rationality !== undefined && !isExercise(scenario);
    return [
      smooth ? this.insideStep(objective) : nothing,
      sweepFold(store, sliders, this.naming(objective)),
      own,
      smooth ? solverSettings(store, USUAL_STEPS) : nothing,
    ];
  }

  private naming(objective: string): LeaderNaming {
    return { objective, amount: "chance", entry: (k) => this.host.choices[k] ?? "" };
  }

  /** Where several leaders climb at once, it is the stochastic one's. */
  private insideStep(objective: string): Content {
    const [{ scenario, choices, followers }, { frames, playing }] = [this.host, this.climb];
    const hasOwnOracle = this.solvers.length > 1;
    const solver: Solver = {
      steps: USUAL_STEPS,
      ...scenario.solver,
      start: this.start,
      ...(hasOwnOracle && { oracle: "random" }),
    };
    const position = {
      scenario: { ...scenario, solver },
      taken: frames.at(-1)?.step,
      playing,
      step: this.climb.bar(() => undefined).step,
      entries: choices.length,
      hasOwnOracle,
    };
    return this.inside.fold(position, {
      ...this.naming(objective),
      subject: (k) => `the chance of ${choices[k]}`,
      variables: followers.flatMap(([name, actions]) => actions.map((action) => `${name}: ${action}`)),
      followers: followers.map(([name]) => name),
      ownConstraint: "chances add up to 1",
      constraint: String,
    });
  }
}
