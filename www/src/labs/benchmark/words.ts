// What the methods are called, and what a study's results come to in words.

import type { Means, Method, Report } from "#wasm";
import type { Ink } from "../../plot/palette";
import { PAPER } from "../../state/paper";
import { counted, listed, rounded, roundedAtScale } from "../../ui/format";

export const METHODS: Record<Method, { name: string; about: string; ink: Ink }> = {
  search: { name: "Search", about: "what Find best runs", ink: "green" },
  gradient: { name: "Gradient", about: "the paper’s Algorithm 1", ink: "blue" },
  slsqp: { name: "SLSQP", about: "finite differences", ink: "orange" },
  "trust-region": { name: "Trust region", about: "COBYLA, no derivatives", ink: "purple" },
  reformulation: { name: "Reformulation", about: "one optimistic program", ink: "red" },
  initial: { name: "Initial", about: "does nothing", ink: "grey" },
};

export const ALL_METHODS = Object.keys(METHODS) as Method[];

const highestGain = (means: Means[]): Means | undefined =>
  means.reduce<Means | undefined>((best, each) => (best && best.gain[0] >= each.gain[0] ? best : each), undefined);

const where = ({ plan }: Report, value: number): string =>
  `At ${PAPER[plan.game].sweep.toLowerCase()} ${rounded(value)}`;

/**
 * The result at one value of the sweep. Only a method that always kept the constraints can be called best, and
 * only once every method has played the same games. The published means are over other seeds, so they are left out.
 */
export function headline(report: Report, value: number): string {
  const { plan } = report;
  const means = report.means.filter((each) => each.value === value);
  if (means.length === 0) return `${where(report, value)} there is no result yet.`;
  const finished = means.filter(({ seeds }) => seeds === plan.seeds.length).length;
  const rivals = plan.methods.length - plan.refusals.length;
  if (rivals > 1 && finished < rivals)
    return `${where(report, value)}, the methods have not all played the same games, so none is called best.`;
  const best = highestGain(means.filter(({ infeasible, unsettled }) => infeasible + unsettled === 0));
  if (!best) return `${where(report, value)}, no method kept the constraints at an equilibrium in every run.`;
  const result =
    best.gain[0] < 5e-4
      ? "no method that kept the constraints gains over doing nothing"
      : `${METHODS[best.method].name} gains most within the constraints: ${roundedAtScale(best.gain[0], 1)} over doing nothing, on ${counted(best.seeds, "random game")}`;
  return `${where(report, value)}, ${result}.`;
}

export function invitation(report: Report): string {
  const last = report.published.findLast(({ method }) => method === "gradient");
  return last
    ? `${where(report, last.value)}, the paper’s gradient method gained ${rounded(last.gain[0])} over doing nothing.`
    : "Press Run to compare the methods.";
}

export function refusals({ plan }: Report): string[] {
  return plan.refusals.map(
    ([method, reason]) => `${METHODS[method].name} is left out at this size: ${reason.replace(method, "it")}.`,
  );
}

export function cautions({ means, failures }: Report): string[] {
  const unsettled = means.reduce((total, each) => total + each.unsettled, 0);
  const methods = new Set(means.filter((each) => each.unsettled > 0).map(({ method }) => METHODS[method].name));
  return [
    ...(unsettled > 0
      ? [
          `In ${counted(unsettled, "run")} of ${listed([...methods])}, the followers did not reach an equilibrium from every start.`,
        ]
      : []),
    ...(failures.length > 0 ? [`${counted(failures.length, "job")} gave no result: ${failures[0]}.`] : []),
  ];
}

/** Whose the dashed lines are, and how far they can be compared with the solid ones. */
export function credit({ plan, published, means }: Report, complete: boolean): string {
  if (plan.size !== plan.paperSize)
    return `The published results are for ${plan.paperSize} ${PAPER[plan.game].size.toLowerCase()}, so they are not shown.`;
  if (published.length === 0) return "The paper has no results for these methods.";
  const seeds =
    plan.paperSeeds && complete
      ? "They are over the same seeds as yours, less the runs that were not published."
      : "They are over all of the paper’s seeds, which are not the same set as yours.";
  return [
    "Dashed lines are means of the results published by Wang, Xu, Perrault, Reiter and Tambe (AAAI 2022), in guaguakai/equilibrium_gradient.",
    means.length > 0 ? seeds : "",
    plan.game === "security" && plan.methods.includes("reformulation")
      ? "Their reformulation ran on seeds 1 to 30."
      : "",
    "Those runs tracked one equilibrium; runs here are scored by followers who start at random. Bands are one standard error.",
  ].join(" ");
}

/** The least of `credit` that a figure must say. */
export const seedsCaveat = ({ plan, published }: Report): string =>
  published.length > 0 && !plan.paperSeeds
    ? `Ours are means of ${counted(plan.seeds.length, "game")}, and the published ones of all the paper’s.`
    : "";

export function duration(seconds: number): string {
  if (seconds < 90) return `${Math.ceil(seconds)} s`;
  return seconds < 5400 ? `${Math.round(seconds / 60)} min` : `${rounded(seconds / 3600, 2)} h`;
}
