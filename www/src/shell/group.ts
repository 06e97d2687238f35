// Figures that share one game. Each shows its author's scenario with the changes that readers have made to any of them.

import type { ReactiveController, ReactiveControllerHost } from "lit";
import type { Scenario } from "#wasm";
import { isExercise, sameJson, setStrategy } from "../state/scenario";
import type { Store } from "../state/store";

const sharedParts = ({ game, solver, view }: Scenario) =>
  ({ game, start: solver?.start, step: view?.step, flow: view?.flow }) as const;

type Changes = Partial<ReturnType<typeof sharedParts>>;

/** Without `changes`, it asks for those made so far. */
interface Message {
  type: typeof TYPE;
  group: string;
  changes?: Changes;
}

const TYPE = "stackelberg-group";

/** The elements of this page. */
const members = new Set<Group>();

/** The other frames of the page around this one. A page of another origin lets them be counted, but not iterated. */
const otherFrames = (): Window[] =>
  Array.from({ length: parent.length }, (_, k) => parent[k] as Window).filter((frame) => frame !== window);

export class Group implements ReactiveController {
  private changes: Changes = {};
  private readonly hear = ({ data, source }: MessageEvent<Message | undefined>): void => {
    if (data?.type === TYPE && otherFrames().some((frame) => frame === source)) this.receive(data);
  };

  constructor(
    private readonly host: ReactiveControllerHost & { page: boolean },
    private readonly store: () => Store | undefined,
  ) {
    host.addController(this);
  }

  hostConnected(): void {
    members.add(this);
    if (this.host.page) window.addEventListener("message", this.hear);
  }

  hostDisconnected(): void {
    members.delete(this);
    window.removeEventListener("message", this.hear);
  }

  /** Call it when a scenario has been opened. */
  join(): void {
    this.changes = {};
    this.send(undefined);
  }

  /** Call it after each edit. */
  tell(): void {
    const { scenario, opened } = this.store() ?? {};
    if (!scenario || !opened?.authored) return;
    const known: Changes = { ...sharedParts(opened.authored), ...this.changes };
    const news = Object.entries(sharedParts(scenario)).filter(
      ([key, part]) => !sameJson(part, Reflect.get(known, key)),
    );
    if (news.length === 0) return;
    this.changes = { ...this.changes, ...Object.fromEntries(news) };
    this.send(this.changes);
  }

  /** An exercise is a student's own. */
  private get name(): string | undefined {
    const scenario = this.store()?.scenario;
    return scenario && !isExercise(scenario) ? scenario.view?.group : undefined;
  }

  private send(changes: Changes | undefined): void {
    const { name: group } = this;
    if (!group) return;
    const message: Message = { type: TYPE, group, changes };
    for (const member of members) if (member !== this) member.receive(message);
    if (this.host.page && window.parent !== window) for (const frame of otherFrames()) frame.postMessage(message, "*");
  }

  private receive({ group, changes }: Message): void {
    if (group !== this.name || sameJson(changes && Object.entries(changes), Object.entries(this.changes))) return;
    if (changes) this.take(changes);
    else if (Object.keys(this.changes).length > 0) this.send(this.changes);
  }

  private take(changes: Changes): void {
    this.changes = changes;
    this.store()?.editOrTell(
      (draft) => {
        const { game, start, step, flow } = { ...sharedParts(draft), ...changes };
        Object.assign(draft, { game, view: { ...draft.view, step, flow } });
        setStrategy(draft, start);
      },
      (reason) => `This figure cannot show its group’s game: ${reason}.`,
    );
  }
}
