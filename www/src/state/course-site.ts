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

export class CourseSite {
  /** Set once the page has found one. */
  static connected?: CourseSite;
  private timer?: number;

  private constructor(private readonly api: Api) {}

  static connect(): void {
    const api = findApi(window) ?? findApi(window.top?.opener ?? null);
    if (!api || !agreed(() => api.LMSInitialize(""))) return;
    const site = new CourseSite(api);
    CourseSite.connected = site;
    if (site.get("cmi.core.lesson_status") === "not attempted") site.set("cmi.core.lesson_status", "incomplete");
    // Without this, a site may start the student afresh at the next visit.
    site.set("cmi.core.exit", "suspend");
    const began = performance.now();
    const finish = (): void => {
      clearTimeout(site.timer);
      site.set("cmi.core.session_time", timespan(performance.now() - began));
      agreed(() => api.LMSFinish(""));
    };
    window.addEventListener("pagehide", finish, { once: true });
  }

  get student(): string {
    return this.get("cmi.core.student_id");
  }

  get suspended(): string {
    return this.get("cmi.suspend_data");
  }

  /** Keeps ASCII text for the next visit. Returns whether there was room. */
  suspend(text: string): boolean {
    const fits = text.length <= MOST_SUSPEND_CHARACTERS;
    clearTimeout(this.timer);
    this.timer = setTimeout(() => agreed(() => this.api.LMSCommit("")), COMMIT_DELAY_MILLISECONDS);
    return this.set("cmi.suspend_data", fits ? text : "") && fits;
  }

  /** `score` is from 0 to 1. Returns whether the site took it. */
  report(score: number): boolean {
    const fields = {
      "score.min": "0",
      "score.max": "100",
      "score.raw": String(Math.round(1e4 * score) / 100),
      lesson_status: "completed",
    };
    // A site need not know the first two.
    const [, , ...needed] = Object.entries(fields).map(([name, value]) => this.set(`cmi.core.${name}`, value));
    return needed.every(Boolean) && agreed(() => this.api.LMSCommit(""));
  }

  private get(name: string): string {
    return String(tryTo(() => this.api.LMSGetValue(name)).value ?? "");
  }

  private set(name: string, value: string): boolean {
    return agreed(() => this.api.LMSSetValue(name, value));
  }
}

/** As HHHH:MM:SS. */
function timespan(milliseconds: number): string {
  const seconds = Math.floor(milliseconds / 1000);
  const parts = [Math.min(9999, Math.floor(seconds / 3600)), Math.floor(seconds / 60) % 60, seconds % 60];
  return parts.map((part) => String(part).padStart(2, "0")).join(":");
}
