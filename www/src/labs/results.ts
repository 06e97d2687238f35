import type { Content } from "../ui/parts";
import type { Numbers } from "./figure/caption";
import type { Optional, PlotPicture, Plotted, TablePicture } from "./pictures";

/** The one picture that tells a lab's story. */
export interface MainPicture extends Plotted {
  /** Set while another picture takes its place. */
  name?: string;
  /** A smaller plot that goes with it. */
  companion?: PlotPicture;
  /** Of a lattice of mixes that is drawn ever finer. */
  parts?: number;
}

/** What happens in a lab, in the order shown. The costly parts are functions, since a figure shows only one of them. */
export interface Results {
  /** The answer, in one sentence. */
  sentence?: string;
  /** A short line on how far it can be trusted. */
  status?: Content;
  /** What a figure, which has no such line, must say: that the answer is not converged or not complete. */
  doubt?: string;
  /** What the sentence was made from. A new one restarts the wait before it is marked as old. */
  source?: object;
  /** Whether it is for the scenario on show, and if not, whether no such answer is coming. */
  fresh: boolean;
  failed?: boolean;
  /** Failures, which come before the picture. */
  alerts?: Content;
  main?(): MainPicture;
  controls?: Content;
  warnings?: Content;
  /** On a phone this comes after the game. */
  more?(): Content;
  /** The other pictures of this answer. */
  pictures?: Optional<PlotPicture | TablePicture>;
  /** For a figure's caption. */
  numbers?(): Numbers;
}
