// Opens a file, and says how it was understood.

import type { ReactiveControllerHost } from "lit";
import type { Answers, Reading, Scenario, SubsidyGame, TableLayout } from "#wasm";
import { Engine } from "../engine/engine";
import { bytesOf, isLarge } from "../engine/size";
import { checkScenario, importGame, PageTable } from "../engine/solver";
import { LABS } from "../labs/labs";
import { actionCounts, followerNames } from "../labs/normal-form";
import { inItsLab } from "../state/figure";
import { type LabName, labOf, type Of } from "../state/scenario";
import type { Store } from "../state/store";
import type { MenuItem } from "../ui/menu";
import { LAYOUTS, questionReport, type Report } from "../ui/reading";
import type { Workspace } from "./workspace";

/** A larger file is read in a worker, and so is any workbook, since it may unpack to far more. */
const QUICK_BYTES = 200_000;
const isSlow = (bytes: Uint8Array): boolean => bytes.length > QUICK_BYTES || (bytes[0] === 0x50 && bytes[1] === 0x4b);

export const importBytes = async (bytes: Uint8Array, name: string): Promise<Scenario> =>
  isSlow(bytes) ? Engine.once("importGame", bytes, name) : importGame(bytes, name);

async function read(file: File, answers: Answers): Promise<Reading<Scenario>> {
  const bytes = await bytesOf(file);
  return isSlow(bytes)
    ? Engine.once("readFile", bytes, file.name, answers)
    : PageTable.readFile(bytes, file.name, answers);
}

/** The row player gets the other payoffs. Names go with the payoffs only where each had its own matrix. */
const swapped = (game: Of<"subsidy">["game"], layout: TableLayout): Of<"subsidy">["game"] => ({
  ...game,
  payoffs: game.payoffs.toReversed() as SubsidyGame["payoffs"],
  followerNames: layout === "twoMatrices" ? game.followerNames?.toReversed() : game.followerNames,
});

/** A page was saved for students. Its teacher gets the game back, with the choices waiting in Share. */
function asTeachers(scenario: Scenario): Scenario {
  const { embed, exercise, hide, lock, ...view } = inItsLab(scenario).view ?? {};
  return embed || exercise || hide || lock
    ? { ...scenario, view: { ...view, share: { embed, exercise, hide, lock } } }
    : inItsLab(scenario);
}

/** A table or a Gambit file opens in the lab on show, if that lab can take it. */
async function forLab(scenario: Scenario, lab: LabName | undefined): Promise<Scenario> {
  const opened = (lab && LABS[lab].fromMatrixFile?.(scenario as Of<"subsidy">)) || scenario;
  // The crate has not yet seen the title or the conversion.
  return isLarge(opened) ? Engine.once("check", opened).then(() => opened) : checkScenario(opened);
}

interface Host {
  workspace(): Workspace | undefined;
  /** Shows what `find` gives, and returns whether that worked. */
  load(failed: string, find: () => Promise<Scenario | undefined>): Promise<boolean>;
  /** Adds the work to the user's games. */
  keep(store: Store): void;
}

export class FileOpener {
  report?: Report;

  constructor(
    private readonly view: ReactiveControllerHost,
    private readonly host: Host,
  ) {}

  show(report: Report | undefined): void {
    this.report = report;
    this.view.requestUpdate();
  }

  async open(file: File, answers: Answers = {}, swap = false): Promise<void> {
    let report: Report | undefined;
    const find = async (): Promise<Scenario | undefined> => {
      const reading = await read(file, answers);
      if ("question" in reading) {
        report = questionReport(`${file.name} is not open yet`, reading.question, answers, (more) =>
          this.open(file, more),
        );
        return undefined;
      }
      const { value, layout, sheet } = reading;
      const scenario = { ...value, title: value.title ?? file.name.replace(/\.[^.]*$/, "") };
      const isPage = /^\s*</.test(await file.slice(0, 100).text());
      if (layout === "scenario" || scenario.game.kind !== "subsidy")
        return forLab(isPage ? asTeachers(scenario) : scenario, undefined);
      const game = swap ? swapped(scenario.game, layout) : scenario.game;
      const opened = await forLab({ ...scenario, game }, this.host.workspace()?.lab);
      const [sizes, undo] = [actionCounts(game.payoffs), this.undoing(opened)];
      const row = game.followerNames ? followerNames(game)[0] : undefined;
      const owner = row ? `${row} picks the row` : `the row player’s payoffs come ${swap ? "second" : "first"}`;
      const swapping: MenuItem = {
        name: "Swap the players",
        act: () => {
          undo();
          return this.open(file, answers, !swap);
        },
      };
      report = {
        text: `Read ${sheet ? `the sheet “${sheet}”` : file.name} as ${sizes.join(" × ")}, ${LAYOUTS[layout]}${sizes.length === 2 ? `; ${owner}` : ""}${swap && row ? ", with the payoffs swapped" : ""}.`,
        actions: [{ name: "Undo", act: undo }, ...(sizes.length === 2 ? [swapping] : [])],
      };
      return opened;
    };
    this.show(undefined);
    const before = this.host.workspace()?.store.opened;
    if (!(await this.host.load(`${file.name} was not opened`, find))) return;
    const store = this.host.workspace()?.store;
    // Other games are kept by the address until their first edit.
    if (store && store.opened !== before && isLarge(store.scenario)) this.host.keep(store);
    this.show(report);
  }

  /** Call it before `scenario` is opened. */
  private undoing(scenario: Scenario): () => void {
    const workspace = this.host.workspace();
    const [lab, store] = [workspace?.lab, workspace?.storeOf(labOf(scenario))];
    const before = store?.scenario;
    return () => {
      if (store?.scenario !== before) store?.undo();
      if (lab) workspace?.show(lab);
    };
  }
}
