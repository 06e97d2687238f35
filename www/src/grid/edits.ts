// What typing does to a draft scenario.

import type { Scenario } from "#wasm";
import { tryTo } from "../engine/problem";
import { PageScenario } from "../engine/solver";
import type { Entry } from "../state/tensor";
import type { GridModel, Place } from "./model";

export function toEntry(model: GridModel, typed: Entry): Entry {
  if (typeof typed === "number") return typed;
  const text = typed.trim();
  if (text === "" && model.allowsEmpty) return "";
  if (text === "") return 0;
  if (model.holdsChances) return PageScenario.parseChance(text);
  if (!model.keepsText) return PageScenario.parseNumber(text);
  // Plain decimals become numbers; anything else is left for the scenario's own check.
  return text.includes("/") ? text : (tryTo(() => PageScenario.parseNumber(text)).value ?? text);
}

export function type(model: GridModel, draft: Scenario, { row, column, part }: Place, text: string): void {
  if (row < 0) model.columns.rename?.(draft, column, text.trim());
  else if (column < 0) model.rows.rename?.(draft, row, text.trim());
  else model.set?.(draft, row, column, part, model.read && text.trim() ? model.read(text, row) : toEntry(model, text));
}
