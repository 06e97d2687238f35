// The tutorial, followed step by step.
import { pathToFileURL } from "node:url";
import { blocks } from "../manual.mjs";
import {
  box,
  button,
  cell,
  enter,
  expect,
  numberBox,
  openFile,
  openLab,
  paste,
  saved,
  savedFromMenu,
  solveWith,
  tableRows,
  test,
  verdict,
} from "./support.mjs";

test("from a matrix to a marked exercise", { tag: "@core" }, async ({ page, site, browser }, info) => {
  const entry = (name) => cell(page, "Payoffs to Ada and Ben", name);
  await openLab(page, site, "Subsidies");
  await paste(entry("Ada at Cooperate, Cooperate"), blocks("docs/tutorial.md", "text")[0]);
  await expect(page.getByText(/2 pure, 1 mixed/)).toBeVisible();
  for (const line of ["row", "column"])
    for (const [k, name] of ["Stag", "Hare"].entries()) await enter(entry(`Name of ${line} ${k + 1}`), name);
  await expect(numberBox(page, "Budget")).toHaveValue("3");
  await expect(numberBox(page, "Rationality λ")).toHaveValue("1.5");
  await expect(verdict(page)).toContainText("from 5.95 to 9.7.");
  await solveWith(page, "Run");
  await expect(verdict(page)).toContainText("to 6.");
  await solveWith(page, "Find best");
  await expect(verdict(page)).toContainText("to 9.7.");
  const file = await savedFromMenu(page, "Scenario (.json)");
  await enter(numberBox(page, "Budget"), "0");
  await expect(verdict(page)).toContainText("stays at 5.95");
  await openFile(page, file);
  await expect(verdict(page)).toContainText("from 5.95 to 9.7.");

  await button(page, "Share").click();
  await page.getByLabel("Exercise: students answer").check();
  await page.getByLabel("Title", { exact: true }).fill("The hunt");
  await page.getByLabel("Prompt").fill("Get them to stag.");
  await expect(page.getByRole("group", { name: "Preview" })).toContainText("Get them to stag.");
  const [link, own] = await Promise.all(
    ["Link", "Your own link, for marking"].map((name) => box(page, name).inputValue()),
  );
  const { download } = await saved(page, button(page.getByRole("dialog"), "Download as a page"));
  await download.saveAs(info.outputPath("page.html"));

  const student = await browser.newPage();
  await student.goto(link);
  for (const hunter of ["Ada", "Ben"])
    await enter(cell(student, "Subsidies to Ada and Ben", `${hunter} at Stag, Stag`), "1");
  await box(student, "Your name").fill("Ann");
  const handIn = await box(student, "Text to hand in").inputValue();
  await student.close();

  for (const address of [own, `${pathToFileURL(info.outputPath("page.html")).href}?mark`]) {
    await page.goto(address);
    await page.getByLabel("Paste any text that holds hand-ins").fill(handIn);
    await expect(tableRows(page, "Marks")).toHaveText([/Ann.*yes\s*8%/s]);
  }
  expect((await saved(page, button(page, "Save as CSV"))).text).toMatch(/^Ann,0\.\d/m);
  await expect(page.getByText("Save for a gradebook")).toBeVisible();
});
