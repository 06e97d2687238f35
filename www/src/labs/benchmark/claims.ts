// What each method claimed, beside what it got.

import { html, type TemplateResult } from "lit";
import type { Means, Report } from "#wasm";
import { rounded, roundedAtScale } from "../../ui/format";
import { dataTable } from "../../ui/parts";
import { METHODS } from "./words";

function ending({ seeds, infeasible, unsettled, unfinished }: Means): string {
  const troubles: [number, string][] = [
    [infeasible, "infeasible"],
    [unsettled, "unsettled"],
    [unfinished, "not converged"],
  ];
  const told = troubles.filter(([count]) => count > 0).map(([count, what]) => `${count} of ${seeds} ${what}`);
  return told.length > 0 ? told.join(", ") : `${seeds} of ${seeds} feasible`;
}

export function claimsTable({ means }: Report, value: number): TemplateResult {
  const amount = (mean: number | undefined, digits: number): string =>
    mean === undefined ? "–" : roundedAtScale(mean, 0.2, digits);
  const row = (each: Means): (string | TemplateResult)[] => [
    METHODS[each.method].name,
    amount(each.claimed?.[0], 4),
    html`<strong>${amount(each.objective[0], 4)}</strong>`,
    amount(each.claimed?.[1], 2),
    html`<strong>${amount(each.violation[0], 2)}</strong>`,
    rounded(each.seconds, 2),
    ending(each),
  ];
  return dataTable("What each method claimed and got", [
    ["Method", "Objective claimed", "Objective got", "Violation claimed", "Violation got", "Seconds", "Runs"],
    ...means.filter((each) => each.value === value).map(row),
  ]);
}
