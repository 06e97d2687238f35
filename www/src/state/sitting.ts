// One student's work on one exercise: what it is scored on, and where it is kept between visits.

import type { Scenario } from "#wasm";
import { tryTo } from "../engine/problem";
import { isLarge } from "../engine/size";
import { checkScenario, variant } from "../engine/solver";
import { CourseSite } from "./course-site";
import { type Attempt, attemptOf, sameJson, varies, withAttempt } from "./scenario";
import { attempts, fingerprint } from "./storage";

/** Where an exercise stands on its page. */
export interface Seat {
  /** Whether the page itself holds it, so that a strategy in it is the teacher's. */
  builtIn: boolean;
  /** How many elements above it hold the same exercise. */
  twinsAbove: number;
}

interface Kept extends Attempt {
  /** What the course site has taken. */
  handedIn?: Attempt;
}

/** The same for every student's variant. */
const commonGame = (exercise: Scenario): Scenario["game"] =>
  ((varies(exercise) && tryTo(() => variant(withAttempt(exercise, {}), "")).value) || exercise).game;

/** Tells one exercise from another. Stored attempts are found by it, so it must not change. */
export function exerciseName(scenario: Scenario): string {
  const [{ title, view }, game] = [scenario, commonGame(scenario)];
  const asked = view?.questions?.map(({ ask }) => ask);
  return fingerprint([title, view?.prompt, game, CourseSite.connected?.student, ...(asked ? [asked] : [])]);
}

const ascii = (json: string): string =>
  json.replace(/[^ -~]/g, (unit) => `\\u${unit.charCodeAt(0).toString(16).padStart(4, "0")}`);

export class Sitting {
  /** As the teacher set it. */
  readonly set: Scenario;
  /** What the page opens on. */
  readonly opening: Scenario;
  /** Whether that holds work from before. */
  readonly isResumed: boolean;
  /** Whether the answer is on show now. */
  showsAnswer = false;
  handedIn?: Attempt;
  /** Undo does not take this back. */
  private revealed: boolean;
  private readonly name?: string;
  /** What the browser has stored, if this tab goes on from it. Nothing else is ever overwritten. */
  private stored?: string;
  /** Whether a reload would find the attempt on show, without the address. */
  private isKept: boolean;

  /** Without a `seat`, nothing is kept. */
  constructor(scenario: Scenario, seat?: Seat) {
    const [own, site] = [attemptOf(scenario), seat && CourseSite.connected];
    this.set = withAttempt(scenario, {});
    if (seat && !isLarge(scenario)) this.name = exerciseName(scenario) + (seat.twinsAbove ? `:${seat.twinsAbove}` : "");
    const stored = this.name && attempts.read(this.name);
    const { handedIn, ...kept }: Kept = tryTo(() => JSON.parse(site?.suspended || stored || "")).value ?? {};
    // A link or a file that brings an attempt is someone's hand-in.
    const isSameStudent = kept.student === own.student;
    const isNew = sameJson(own, {}) || (seat?.builtIn && !own.student);
    const goesOn = isNew || sameJson(own, kept);
    const attempt = goesOn && !sameJson(kept, {}) ? kept : own;
    const dressed = (each: Attempt): Scenario | undefined =>
      tryTo(() => checkScenario(this.dressed(scenario, site ? { ...each, student: site.student } : each))).value;
    this.opening = dressed(attempt) ?? dressed(own) ?? scenario;
    this.isResumed = attempt === kept || !isNew;
    this.revealed = Boolean(own.revealed || (kept.revealed && (goesOn || isSameStudent || !kept.student)));
    [this.handedIn, this.stored] = [handedIn, goesOn ? stored : undefined];
    this.isKept = attempt === kept;
  }

  /** `scenario` with an attempt, and with that student's numbers. */
  dressed(scenario: Scenario, attempt: Attempt): Scenario {
    const game =
      varies(this.set) && attempt.student !== undefined ? variant(this.set, attempt.student).game : scenario.game;
    return withAttempt({ ...scenario, game }, attempt);
  }

  /** The attempt on show, on the game that the teacher set for this student. */
  handIn(shown: Scenario): Scenario {
    const attempt = this.attemptIn(shown);
    return tryTo(() => this.dressed(this.set, attempt)).value ?? withAttempt(this.set, attempt);
  }

  /** For the address. A student's changes to the game stay out of it, and so do answers that are kept elsewhere. */
  addressed(shown: Scenario): Scenario {
    return this.isKept || CourseSite.connected ? this.set : this.handIn(shown);
  }

  reveal(shown: Scenario): void {
    this.revealed = true;
    this.keep(shown);
  }

  keep(shown: Scenario): void {
    const [{ name, handedIn }, site] = [this, CourseSite.connected];
    if (!name || site?.isReadOnly) return;
    const kept: Kept = { ...this.attemptIn(shown), handedIn };
    // A course site knows the student, and takes only ASCII.
    if (site?.suspend(ascii(JSON.stringify({ ...kept, student: undefined })))) return;
    const text = JSON.stringify(kept);
    this.isKept = attempts.read(name) === this.stored && attempts.write(name, text);
    if (this.isKept) this.stored = text;
  }

  /** Reports a score from 0 to 1 for the attempt in `scored`. */
  deliver(site: CourseSite, scored: Scenario, score: number): ReturnType<CourseSite["report"]> {
    const before = this.handedIn;
    this.handedIn = { ...this.attemptIn(scored), student: undefined };
    this.keep(scored);
    const delivery = site.report(score);
    if (delivery !== "taken") {
      this.handedIn = before;
      this.keep(scored);
    }
    return delivery;
  }

  /** Someone else's hand-in is not what the browser has stored, which stays. */
  forget(): void {
    if (this.name && this.stored) attempts.remove(this.name);
  }

  /** What another tab has just made of this attempt: `null` if it has cleared it. */
  follow({ key, oldValue, newValue }: StorageEvent): Attempt | null | undefined {
    if (!this.name || !attempts.isKey(this.name, key) || (oldValue ?? undefined) !== this.stored) return undefined;
    this.stored = newValue ?? undefined;
    const attempt: Attempt | null | undefined = tryTo(() => JSON.parse(newValue ?? "null")).value;
    this.revealed ||= Boolean(attempt?.revealed);
    return attempt;
  }

  private attemptIn(shown: Scenario): Attempt {
    return { ...attemptOf(shown), revealed: this.revealed || undefined };
  }
}
