// Problem sets that a teacher can take as they are.

import type { Scenario, View } from "#wasm";
import { namedExample } from "../../state/examples";
import commitment from "./sets/commitment.json";
import duopoly from "./sets/duopoly.json";
import selection from "./sets/selection.json";

interface ReadySet {
  /** The example whose game it is about. */
  example: string;
  title: string;
  view: View;
}

export const READY_SETS = [duopoly, commitment, selection] as ReadySet[];

export const withGame = ({ example, title, view }: ReadySet): Scenario => ({ ...namedExample(example), title, view });
