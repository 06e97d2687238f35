// Pasting into a grid: reads the text, says how, and offers the other readings.

import type { Answers, Block, BlockOptions, Reading, Scenario, TableLayout } from "#wasm";
import { Engine } from "../engine/engine";
import { type Refusal, whenChecked } from "../engine/problem";
import { PageTable } from "../engine/solver";
import { pauseIfDue } from "../engine/transfer";
import { at } from "../state/scenario";
import type { Store } from "../state/store";
import { counted, midSentence } from "../ui/format";
import { LAYOUTS, questionReport, type Report } from "../ui/reading";
import { columnAsRow, type Rows, sideBySide, swapped, trim, write, zeroSum } from "./block";
import type { GridModel, Place } from "./model";

/** A longer text is read in a worker, and written with the page free between rows. */
const QUICK_CHARACTERS = 100_000;

const takesPairs = (model: GridModel): boolean => Boolean(model.parts ?? model.setPair);

/** Whether pasted text is for more than the one box that has the focus. */
export function isBlock(model: GridModel, text: string): boolean {
  const several = /[\t\n\r]|\\begin|\[.*[[,; ].*]|^[-−+\d.,/]*\d +(?!0\d)[-−]?\d[-−+\d.,/ ]*$/;
  return several.test(text.trim().slice(0, 1000)) || (takesPairs(model) && /;|,\s|^\(.*,/.test(text.trim()));
}

const readingOptions = (model: GridModel, { game }: Scenario): BlockOptions => ({
  parameters: model.keepsText && game.kind === "selection" ? game.parameters : undefined,
  // Only a grid of single numbers settles whether "2,5" is a decimal or a pair.
  prefer: takesPairs(model) ? undefined : "one",
});

/** The user's departures from the usual reading. */
interface Choices {
  answers: Answers;
  swap?: boolean;
  /** Takes single numbers one to a cell, though they would fill the pairs' boxes. */
  apart?: boolean;
  /** Takes a whole matrix of single numbers for one player's payoffs alone. */
  alone?: boolean;
  trim?: boolean;
}

export interface Paste {
  store: Store;
  model: GridModel;
  place: Place;
  text: string;
  /** Told of each attempt. */
  began(refusal: Refusal): void;
  tell(report: Report): void;
}

export function paste(request: Paste, choices: Choices = { answers: {} }): void {
  const { store, model, text } = request;
  let report: Report | undefined;
  function* apply<T>(draft: Scenario, reading: Reading<T>, rowsOf: (value: T) => Rows): Generator<void> {
    if ("question" in reading) {
      report = questionReport("Nothing was pasted yet", reading.question, choices.answers, (answers) =>
        paste(request, { answers }),
      );
      return;
    }
    const { block, said, others } = interpret(request, rowsOf(reading.value), reading.layout, choices);
    const before = store.scenario;
    const undo = (): unknown => store.scenario !== before && store.undo();
    const instead = (other: Partial<Choices>) => (): void => {
      undo();
      paste(request, { ...choices, ...other });
    };
    report = {
      text: said,
      actions: [{ name: "Undo", act: undo }, ...others.map(([name, other]) => ({ name, act: instead(other) }))],
    };
    yield* write(model, draft, request.place, block);
    if (choices.trim || (model.isList && request.place.column <= 0)) yield* trim(model, draft, block);
  }
  const quickly = (draft: Scenario): void => {
    const reading = PageTable.readPasted(text, readingOptions(model, draft), choices.answers);
    const rowsOf = ({ cells, ...names }: Block): Rows => ({
      ...names,
      count: cells.length,
      row: (index) => at(cells, index),
    });
    Array.from(apply(draft, reading, rowsOf));
  };
  const slowly = async (draft: Scenario): Promise<void> => {
    const reading = await Engine.once("readPastedByRow", text, readingOptions(model, draft), choices.answers);
    const steps = apply(draft, reading, ({ rows, ...names }) => ({
      ...names,
      count: rows.length,
      row: (index) => JSON.parse(at(rows, index)),
    }));
    for (const _ of steps) await pauseIfDue();
  };
  const refusal = text.length > QUICK_CHARACTERS ? store.editSlowly(slowly) : store.edit(quickly);
  request.began(refusal);
  whenChecked(refusal, (problem) => !problem && report && request.tell(report));
}

interface Interpretation {
  block: Rows;
  said: string;
  /** Each other reading, under the name of its button. */
  others: [string, Partial<Choices>][];
}

function interpret({ model, place }: Paste, value: Rows, layout: TableLayout, choices: Choices): Interpretation {
  const { rows, columns, parts } = model;
  const [width, inCorner] = [value.row(0).length, place.row <= 0 && place.column <= 0];
  const others: Interpretation["others"] = [];
  if (model.isList && (width === 1 || value.count === 1))
    return { block: columnAsRow(value), said: `Pasted ${counted(width * value.count, "number")}.`, others };
  let [block, how] = [value, layout === "scenario" ? "" : LAYOUTS[layout]];
  if (layout === "oneMatrix") {
    const fillsBoxes = width === 2 * (columns.names.length - Math.max(0, place.column)) && !value.columnNames;
    const isWhole = inCorner && place.part === 0 && value.count >= rows.names.length && width >= columns.names.length;
    if (parts && fillsBoxes && !choices.apart) {
      [block, how] = [sideBySide(value), "pairs side by side"];
      others.push(["One number to a cell", { apart: true }]);
    } else if (parts && isWhole && !choices.alone) {
      block = zeroSum(value);
      others.push([`Keep ${midSentence(parts[1])}’s payoffs`, { alone: true, swap: false }]);
    } else how = parts ? `payoffs to ${midSentence(at(parts, place.part))} only` : "single numbers";
  }
  const first = block.row(0);
  const holdsPairs = first[0]?.length === 2;
  if (holdsPairs) others.unshift(["Swap the players", { swap: !choices.swap }]);
  const leavesRest = block.count < rows.names.length || first.length < columns.names.length;
  if (
    holdsPairs &&
    inCorner &&
    leavesRest &&
    !choices.trim &&
    rows.remove &&
    columns.remove &&
    block.count > 1 &&
    first.length > 1
  )
    others.push(["Remove the rest", { trim: true }]);
  const owner = holdsPairs
    ? `; ${midSentence(parts?.[0] ?? "the first follower")} picks the row${choices.swap ? ", with the payoffs swapped" : ""}`
    : "";
  return {
    block: choices.swap ? swapped(block) : block,
    said: `Pasted as ${block.count} × ${first.length}, ${how}${owner}.`,
    others,
  };
}
