// The course site around a SCORM 1.2 package.
// Reference: ADL, "The SCORM Run-Time Environment", version 1.2, sections 3.3 and 3.4.

import { tryTo } from "../engine/problem";

/** Every argument and result is a text. */
interface Api {
  LMSInitialize(empty: ""): string;
  LMSGetValue(name: string): string;
  LMSSetValue(name: string, value: string): string;
  LMSCommit(empty: ""): string;
  LMSFinish(empty: ""): string;
}

const MOST_SUSPEND_CHARACTERS = 4096;
/** Course sites send each commit over the network. */
const COMMIT_DELAY_MILLISECONDS = 1000;

function findApi(frame: Window | null): Api | undefined {
  // A frame of another origin refuses to be read, and may still be inside the course site.
  const api = tryTo(() => (frame as (Window & { API?: Api }) | null)?.API).value;
  return api ?? (frame && frame.parent !== frame ? findApi(frame.parent) : undefined);
}

/** Some sites answer with a boolean. */
const agreed = (ask: () => string): boolean => String(tryTo(ask).value) === "true";

export type Delivery = "taken" | "offline" | "refused";

export class CourseSite {
  /** Set once the page has found one. */
  static connected?: CourseSite;
  /** Whether this visit is a review or a preview, in which a site may still store whatever arrives. */
  readonly isReadOnly: boolean;
  /** Whether an earlier visit handed in. */
  readonly wasCompleted: boolean;
  /** The last that the site took, from 0 to 100. */
  score: string;
  private timer?: number;
  /** Moodle sends only what has changed, and counts it as sent even if the request fails. */
  private isInDoubt = false;

  private constructor(private readonly api: Api) {
    const [mode, credit, status] = ["lesson_mode", "credit", "lesson_status"].map((name) =>
      this.get(`cmi.core.${name}`),
    );
    this.isReadOnly = mode === "review" || mode === "browse" || credit === "no-credit";
    this.wasCompleted = ["completed", "passed", "failed"].includes(status ?? "");
    this.score = this.get("cmi.core.score.raw");
  }

  static connect(): void {
    const api = findApi(window) ?? findApi(window.top?.opener ?? null);
    if (!api || !agreed(() => api.LMSInitialize(""))) return;
    const [site, began] = [new CourseSite(api), performance.now()];
    CourseSite.connected = site;
    if (site.get("cmi.core.lesson_status") === "not attempted") site.set("cmi.core.lesson_status", "incomplete");
    // Without this, a site may start the student afresh at the next visit.
    site.set("cmi.core.exit", "suspend");
    const finish = (): void => {
      clearTimeout(site.timer);
      site.set("cmi.core.session_time", timespan(performance.now() - began));
      agreed(() => api.LMSFinish(""));
    };
    window.addEventListener("pagehide", finish, { once: true });
    window.addEventListener("online", () => site.commit());
  }

  get student(): string {
    return this.get("cmi.core.student_id");
  }

  get suspended(): string {
    return this.get("cmi.suspend_data");
  }

  /** Keeps ASCII text for the next visit. Returns whether there was room. */
  suspend(text: string): boolean {
    const fits = text.length < MOST_SUSPEND_CHARACTERS;
    clearTimeout(this.timer);
    this.timer = setTimeout(() => this.commit(), COMMIT_DELAY_MILLISECONDS);
    return this.set("cmi.suspend_data", fits ? text : "") && fits;
  }

  /** `score` is from 0 to 1. */
  report(score: number): Delivery {
    if (!navigator.onLine) return "offline";
    const [raw, data] = [String(Math.round(1e4 * score) / 100), this.suspended];
    const send = (raw: string, status: string, data: string): boolean =>
      this.set("cmi.core.score.raw", raw) &&
      this.set("cmi.core.lesson_status", status) &&
      this.set("cmi.suspend_data", data) &&
      this.commit();
    // A site need not know these two.
    this.set("cmi.core.score.min", "0");
    this.set("cmi.core.score.max", "100");
    // The same score, spelt otherwise, makes the site send each value again.
    const isClear = !this.isInDoubt || send(`${raw}${raw.includes(".") ? "" : "."}0`, "incomplete", data && `${data} `);
    if (!isClear || !send(raw, "completed", data)) {
      this.isInDoubt = true;
      return navigator.onLine ? "refused" : "offline";
    }
    [this.isInDoubt, this.score] = [false, raw];
    return "taken";
  }

  /** Offline, a site may say that it has sent what it has not. */
  private commit(): boolean {
    const isSent = !this.isReadOnly && navigator.onLine && agreed(() => this.api.LMSCommit("")) && navigator.onLine;
    this.isInDoubt ||= !isSent;
    return isSent;
  }

  private get(name: string): string {
    return String(tryTo(() => this.api.LMSGetValue(name)).value ?? "");
  }

  private set(name: string, value: string): boolean {
    return !this.isReadOnly && agreed(() => this.api.LMSSetValue(name, value));
  }
}

/** As HHHH:MM:SS. */
function timespan(milliseconds: number): string {
  const seconds = Math.floor(milliseconds / 1000);
  const parts = [Math.min(9999, Math.floor(seconds / 3600)), Math.floor(seconds / 60) % 60, seconds % 60];
  return parts.map((part) => String(part).padStart(2, "0")).join(":");
}
