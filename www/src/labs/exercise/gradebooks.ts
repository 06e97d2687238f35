// Marks in the forms that gradebooks import. A student without a score gets an empty cell, which changes nothing there.

import type { Worksheet } from "#wasm";
import { downloadCsv, type Row } from "../../ui/download";
import { counted } from "../../ui/format";
import { type MenuItem, menu } from "../../ui/menu";
import type { Content } from "../../ui/parts";
import { type MarkRow, nameOf } from "./class-tables";

interface Marks {
  title: string;
  rows: MarkRow[];
  outOf: number;
  worksheet?: Worksheet;
}

const points = (row: MarkRow | undefined, outOf: number): number | null =>
  row?.score === undefined ? null : Math.round(100 * row.score * outOf) / 100;

/** The same file, with its own maximum and its own decimal mark. */
function filledIn({ rows: [header = [], ...rows], ids, grade, outOf }: Worksheet, marks: MarkRow[]): Row[] {
  const byId = new Map(marks.map((row) => [row.student?.id, row]));
  const filled = rows.map((cells, k) => {
    const most = cells[outOf] ?? "";
    const earned = points(byId.get(ids[k]), Number(most.replace(",", ".")) || Number.NaN);
    const text = Number.isFinite(earned) ? earned?.toFixed(2).replace(".", most.includes(",") ? "," : ".") : undefined;
    return header.map((_, column) => (column === grade ? text : undefined) ?? cells[column] ?? "");
  });
  return [header, ...filled];
}

export function gradebookMenu({ title, rows, outOf, worksheet }: Marks): Content {
  /** `known` gives the cells that a gradebook finds a student by, of which it needs one. */
  const form = (
    name: string,
    needs: string,
    head: Row[],
    known: (row: MarkRow) => (string | undefined)[],
  ): MenuItem => {
    const found = rows.filter((row) => known(row).some(Boolean));
    const missing = rows.length - found.length;
    const cells = found.map((row) => [...known(row).map((cell) => cell ?? ""), points(row, outOf)]);
    return {
      name,
      about: `It finds students by ${needs}${missing > 0 ? `, which ${counted(missing, "row lacks", "rows lack")}` : ""}.`,
      disabled: found.length === 0,
      act: () => downloadCsv(`${title} ${name}`, [...head, ...cells]),
    };
  };
  // The number in Moodle's own exports stands for a student in one assignment only.
  const participants = new Set(worksheet?.ids);
  const userName = ({ student, from }: MarkRow): string | undefined =>
    from.includes("_assignsubmission_") || participants.has(student?.id ?? "") ? undefined : student?.id;
  const items: MenuItem[] = [
    form(
      "Canvas",
      "ID or name",
      [
        ["Student", "ID", "Section", title],
        ["Points Possible", "", "", outOf],
      ],
      (row) => [nameOf(row), userName(row), undefined],
    ),
    {
      name: "Moodle’s grading worksheet",
      about: worksheet ? "Your own file, with the grades filled in." : "Add the assignment’s grading worksheet first.",
      disabled: !worksheet,
      act: () => worksheet && downloadCsv(`${title} worksheet`, filledIn(worksheet, rows)),
    },
    form("Moodle’s gradebook", "email or user name", [["Email address", "Username", title]], (row) => [
      row.student?.email,
      userName(row),
    ]),
    form("Blackboard", "user name", [["Username", title]], (row) => [userName(row)]),
  ];
  return menu("Save for a gradebook", items, "Save for a gradebook");
}
