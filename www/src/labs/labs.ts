import type { Scenario } from "#wasm";
import { type Example, examplesIn } from "../state/examples";
import { type LabName, labOf } from "../state/scenario";
import { benchmark } from "./benchmark";
import { commitment } from "./commitment";
import { coverage } from "./coverage";
import { flow } from "./flow";
import { formula } from "./formula";
import { insurance } from "./insurance";
import type { Lab } from "./lab";
import { security } from "./security";
import { selection } from "./selection";
import { subsidy } from "./subsidy";

/** Every kind of game, and the labs that are not one, in the order of the tabs. */
export const LABS: Record<LabName, Lab> = {
  selection,
  commitment,
  subsidy,
  coverage,
  security,
  formula,
  flow,
  insurance,
  benchmark,
};

export const LAB_NAMES = Object.keys(LABS) as LabName[];

/** The labs that share a tab with one, itself included. */
export const modesOf = (lab: LabName): LabName[] => LAB_NAMES.filter((other) => LABS[other].name === LABS[lab].name);

/** Those that stand under one heading, as they are about the paper. */
export const PAPER_LABS: LabName[] = ["flow", "insurance", "benchmark"];

/** The lab that shows a scenario, in the variant that it asks for. */
export function labFor(scenario: Scenario): Lab {
  const lab = LABS[labOf(scenario)];
  return lab.variant?.(scenario) ?? lab;
}

/** A lab opens on the first. */
export const examples = (lab: LabName): Example[] => LABS[lab].examples ?? examplesIn(lab);
