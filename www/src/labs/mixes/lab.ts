import { html, nothing, type PropertyValues } from "lit";
import type { Scenario, Solver } from "#wasm";
import { Task, type TaskResults } from "../../engine/task";
import { grid } from "../../grid/grid";
import { hidden, locked, steady } from "../../state/scenario";
import { percent, rounded } from "../../ui/format";
import { type Content, card } from "../../ui/parts";
import { setStrategy } from "../continuous/strategy";
import { Exercise } from "../exercise/exercise";
import type { ExerciseWords } from "../exercise/words";
import { LabView } from "../lab-view";
import { runBar } from "../run-bar";
import { solverSettings } from "../settings";
import { Climb, USUAL_STEPS } from "./climb";
import { mixGrid, mixText, roundedMix, sureOf } from "./mix";

type Mixed = Scenario & { game: { rationality?: number } };

/** A lab whose leader chooses a mix: of plans, or of a matrix's rows. */
export abstract class MixingLab<S extends Mixed> extends LabView<S> {
  protected readonly exercise = new Exercise(this);
  protected readonly climb = new Climb(this);
  protected readonly lattices = new Task(this, "mixLattices");
  private readonly peaks = new Task(this, "bestMixes");
  private readonly steadyGame = steady<S>();

  /** What is mixed. */
  protected abstract get choices(): string[];
  /** Where a run starts, unless the user sets a mix. */
  protected abstract get usualStart(): number[];
  /** One for each run of a climb. */
  protected abstract readonly solvers: Solver[];

  /** The game and its seed, as one object for as long as they are unchanged. */
  protected get gameOnly(): S {
    const { version, game, solver } = this.scenario;
    return this.steadyGame({ version, game, solver: { seed: solver?.seed } } as S);
  }

  protected get start(): number[] {
    return this.scenario.solver?.start ?? this.usualStart;
  }

  /** Whether the lab shows the best mix, and not the start or a run. */
  protected get showsBest(): boolean {
    return this.isExercise || (this.canRun && !this.climb.begun && !this.scenario.solver?.start);
  }

  /** For an optimistic, a pessimistic and a stochastic leader. */
  protected bestMixes(): TaskResults<"bestMixes"> {
    return this.peaks.ask(this.gameOnly);
  }

  protected override willUpdate(_changed: PropertyValues<this>): void {
    const { version, game, solver } = this.scenario;
    // Both gradients are always followed, so the switch between them keeps the run.
    const climbed = { version, game, solver: { ...solver, start: this.start, selectionAware: undefined } };
    this.climb.follow(game.rationality === undefined ? undefined : climbed, this.solvers);
  }

  /** What a click on a picture does, where the user may set the mix. */
  protected get setMix(): ((shares: number[]) => void) | undefined {
    if (this.isExercise || locked(this.scenario, "strategy") || hidden(this.scenario, "strategy")) return undefined;
    return (shares) => this.store.edit((draft) => setStrategy(draft, roundedMix(shares)), "mix");
  }

  protected controls(prepare?: () => void): Content {
    const findBest = (): unknown => this.store.edit((draft) => setStrategy(draft, undefined));
    return this.isExercise ? nothing : runBar(this.scenario, this.climb.bar(findBest, prepare));
  }

  protected mixCard(title: string, hint: string, mix: number[]): Content {
    if (this.isExercise || hidden(this.scenario, "strategy")) return nothing;
    const readOnly = locked(this.scenario, "strategy");
    const table = grid(this.store, mixGrid<S>(title, this.choices, mix), readOnly);
    return card(
      title,
      [readOnly ? nothing : html`<p class="note hint">${hint}</p>`, html`<div class="matrix">${table}</div>`],
      nothing,
      "strategy",
    );
  }

  protected attemptCard(rule: string): Content {
    if (!this.isExercise) return undefined;
    const { choices } = this;
    const words: ExerciseWords = {
      effect: (mix, { objective }) => `Playing ${mixText(mix, choices)} earns ${rounded(objective)}.`,
      entry: (k, chance) => (chance > 0 ? `${percent(chance)} ${choices[k]}` : ""),
    };
    const model = mixGrid<S>("Your mix", choices, this.scenario.solver?.start ?? sureOf(choices.length, 0));
    const fields = [
      html`<p class="note hint">Type the chances in order. ${rule}</p>`,
      html`<div class="matrix">${grid(this.store, model, false)}</div>`,
    ];
    return this.exercise.card({ words, fields });
  }

  protected mixFolds(objective: string, own: Content): Content {
    const smooth = this.scenario.game.rationality !== undefined && !this.isExercise;
    return [
      this.sweepFold({ objective, amount: "chance", entry: (k) => this.choices[k] ?? "" }),
      own,
      smooth ? solverSettings(this.store, USUAL_STEPS) : nothing,
    ];
  }
}
