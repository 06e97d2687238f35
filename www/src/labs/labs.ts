import { type Example, examplesIn } from "../state/examples";
import type { LabName } from "../state/scenario";
import { benchmark } from "./benchmark";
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
  subsidy,
  security,
  insurance,
  flow,
  formula,
  benchmark,
};

export const LAB_NAMES = Object.keys(LABS) as LabName[];

/** A lab opens on the first. */
export const examples = (lab: LabName): Example[] => LABS[lab].examples ?? examplesIn(lab);
