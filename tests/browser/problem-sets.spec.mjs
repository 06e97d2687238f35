// Problem sets: from a teacher's questions to the gradebook.
import { readFileSync, truncateSync, writeFileSync } from "node:fs";
import { pathToFileURL } from "node:url";
import {
  api,
  box,
  button,
  cell,
  enter,
  expect,
  numberBox,
  openScenario,
  preset,
  saved,
  settled,
  storedItems,
  tableRows,
  test,
} from "./support.mjs";

const answerBox = (scope, number) => box(scope, `Answer to question ${number}`);
const handInText = (scope) => box(scope, "Text to hand in").inputValue();
const question = (page, number) => page.getByRole("group", { name: `Question ${number}`, exact: true });
const csv = ({ text }) => text.replace("\ufeff", "").trim().split("\r\n");

async function fromMenu(page, menu, name) {
  await page.locator("summary", { hasText: menu }).click();
  return page.locator(".menu[open]").getByRole("button", { name });
}

const SET = {
  ...preset("duopoly"),
  view: {
    embed: true,
    exercise: true,
    questions: [
      { ask: "The move?", answer: "q1" },
      { ask: "The price?", answer: "P" },
    ],
  },
};

test("five questions are built, answered on each student's numbers, and go back to Moodle", async ({
  page,
  browser,
  site,
}) => {
  await openScenario(page, site, preset("duopoly"));
  await button(page, "Share").click();
  await page.getByLabel("Exercise: students answer").check();
  for (const kind of [
    "The reply to a given move",
    "The best move",
    "A value or a formula",
    "Pick one",
    "Find the best strategy",
  ])
    await (await fromMenu(page, "Add a question", kind)).click();
  await enter(numberBox(question(page, 1), "q1"), "20");
  await enter(numberBox(question(page, 2), "Marks"), "2");
  await button(question(page, 2), "Add a known mistake").click();
  await question(page, 2).getByLabel("If they answer").fill("(a - c)/3");
  await question(page, 2).getByLabel("Tell them").fill("That is <b>Cournot’s</b>.");
  await question(page, 3).getByLabel("Answer", { exact: true }).fill("price");
  await expect(question(page, 3)).toContainText('"price" is not a variable');
  await expect(box(page, "Link")).toHaveCount(0);
  await question(page, 3).getByLabel("Answer", { exact: true }).fill("P");
  await question(page, 4).getByLabel("The right one’s number").fill("if(q1 > q2, 1, 2)");
  await page.getByLabel("Vary c by student").check();
  const keys = page.locator(".builder .key-text");
  await expect(keys).toHaveText([
    "Answer: 40.5",
    "Answer: 50.5",
    "Answer: 44.25",
    "Answer: The first",
    "Best strategy: 50.5",
  ]);
  await expect(page.getByText("All 11 variants were checked.")).toBeVisible();
  await button(page, "Later variant").click();
  await expect(keys.first()).toHaveText("Answer: 40");
  const [link, own] = await Promise.all(
    ["Link", "Your own link, for marking"].map((name) => box(page, name).inputValue()),
  );

  const handIns = [];
  for (const [name, share] of [
    ["Ann Lee", 1 / 2],
    ["Bo Ray", 1 / 3],
  ]) {
    const student = await browser.newPage();
    await student.goto(link);
    await enter(box(student, "Your name"), name);
    const { a, c } = api.variant(api.fromLink(link), name).game.parameters;
    await expect(student.getByText(`Your numbers: c = ${c}.`)).toBeVisible();
    await expect(student.locator("canvas, .results, table.data").or(button(student, "Reveal the answer"))).toHaveCount(
      0,
    );
    const typed = [`${a - c - 20}/2`, (share * (a - c)).toFixed(1).replace(".", ","), String((a + 3 * c) / 4)];
    for (const [k, text] of typed.entries()) await answerBox(student, k + 1).fill(text);
    await student.getByLabel("The first").check();
    await enter(cell(student, "The leader’s variables", "q1, Value"), String((a - c) / 2).replace(".", ","));
    await button(student, "Check my answers").click();
    await expect(student.locator(".feedback").nth(1)).toHaveText(
      share === 1 / 2 ? "Right." : "Not right. That is <b>Cournot’s</b>.",
    );
    handIns.push(await handInText(student));
    await student.close();
  }

  const header = "Identifier,Full name,Email address,Grade,Maximum Grade,Online text,Last modified (grade)";
  const texts = [...handIns, handIns[0], ""];
  const row = (name, k, grade) => `Participant ${k},${name},s${k}@example.org,${grade},12.00,<p>${texts[k]}</p>,-`;
  const sheet = (grades) => [
    header,
    ...["Ann Lee", "Bo Ray", "Cy Orr", "Di Ng"].map((name, k) => row(name, k, grades[k])),
  ];
  await page.goto(own);
  const buffer = Buffer.from(sheet(["", "", "", ""]).join("\n"));
  await page.getByLabel("Files to mark").setInputFiles({ name: "grades.csv", mimeType: "text/csv", buffer });
  await expect(tableRows(page, "Marks")).toHaveCount(4);
  await page.reload();
  await expect(tableRows(page, "Marks")).toHaveText([
    /Ann Lee.*100%/s,
    /Bo Ray.*67%/s,
    /Cy Orr.*typed is "Ann Lee"/s,
    /Di Ng.*no hand-in/s,
  ]);
  await expect(tableRows(page, "By question").nth(1)).toContainText(/1 × That is <b>Cournot’s<\/b>\.\s*2 of 3/);
  const exported = async (name) => csv(await saved(page, await fromMenu(page, "Save for a gradebook", name)));
  expect(await exported("grading worksheet")).toEqual(sheet(["12.00", "8.00", "12.00", ""]));
  expect((await exported("Moodle’s gradebook")).slice(2, 3)).toEqual(["s1@example.org,,4"]);
  expect((await exported("Canvas")).slice(0, 3)).toEqual([
    "Student,ID,Section,Stackelberg’s duopoly",
    "Points Possible,,,6",
    "Ann Lee,,,6",
  ]);

  await button(page, "Edit this exercise").click();
  await question(page, 2).getByLabel("Answer", { exact: true }).fill("(a - c)/3");
  await expect(question(page, 2)).toContainText("A known mistake gives the right answer too.");
  await page.goto(await box(page, "Your own link, for marking").inputValue());
  await expect(tableRows(page, "Marks").nth(1)).toContainText("100%");

  const film = test.info().outputPath("film.zip");
  writeFileSync(film, "");
  truncateSync(film, 65 * 2 ** 20);
  await page.getByLabel("Files to mark").setInputFiles(film);
  await expect(tableRows(page, "Marks")).toHaveCount(5);
  await expect(tableRows(page, "Marks").last()).toContainText(/film\.zip.*past the limit of 64 MB/s);
});

test("a teacher hears of a variant with no sound answer, and of one that is not unique", async ({ page, site }) => {
  const questions = [
    { ask: "Ratio?", answer: "1/(c - 24)" },
    { ask: "Who?", answer: "q2", given: { q1: 1 } },
  ];
  const { game, ...rest } = preset("duopoly");
  const followers = [{ ...game.followers[0], maximize: "min(q2, 50)" }];
  const view = { share: { exercise: true }, questions, vary: { c: { from: 22, to: 26, step: 2 } } };
  await openScenario(page, site, { ...rest, game: { ...game, followers }, view });
  await button(page, "Share").click();
  await expect(question(page, 1)).toContainText("In 1 of 3 variants: There is no sound answer");
  await button(page, "Show c = 24").click();
  await expect(page.locator(".pager")).toContainText("Variant 2 of 3");
  await expect(question(page, 2)).toContainText("The answer is not unique.");
});

test("a ready set on a matrix hides its marks, and what Reveal shows can be typed back", async ({ page, site }) => {
  await page.goto(site.url);
  await button(page, "Share").click();
  await (await fromMenu(page, "Take a ready problem set", "The value of commitment")).click();
  await page.getByRole("combobox", { name: "Reveal the answer" }).selectOption("Shown");
  await page.goto(await box(page, "Link").inputValue());
  await expect(answerBox(page, 2)).toBeVisible();
  await expect(page.locator(".box.best-first, .equilibria, canvas")).toHaveCount(0);
  await button(page, "Reveal the answer").click();
  await expect(page.locator(".key-text")).toHaveCount(5);
  const [choice, ...numbers] = (await page.locator(".key-text").allTextContents()).map((text) =>
    text.replace("Answer: ", ""),
  );
  await page.getByRole("radio", { name: choice }).check();
  for (const [k, text] of numbers.entries()) await answerBox(page, k + 2).fill(text);
  await page.reload();
  const handIn = await handInText(page);
  expect(api.mark(api.fromLink(handIn), [handIn])).toMatchObject([{ score: 1, revealed: true }]);
});

test("a refused strategy is not handed in as the one before it, and a rounded bound is taken", async ({
  page,
  site,
}) => {
  const { game } = preset("cournot-tax");
  const leader = { ...game.leader, variables: [{ name: "t", min: 0, max: 2 / 3 }] };
  await openScenario(page, site, { version: 1, game: { ...game, leader }, view: { exercise: true } });
  const tax = cell(page, "The leader’s variables", "t, Value");
  await enter(tax, "0.5");
  await enter(tax, "0.7");
  await expect(page.getByText("Mend or discard the entry “0.7”")).toBeVisible();
  await expect(box(page, "Text to hand in")).toHaveCount(0);
  await enter(tax, "0,67");
  await button(page, "Check my answer").click();
  await expect(page.locator(".grade")).toContainText("100%");
});

test("the score is on the teacher's game, wherever the sliders are", async ({ page, site }) => {
  await openScenario(page, site, { ...preset("prisoners-dilemma"), view: { exercise: true } });
  await enter(numberBox(page, "Budget"), "0");
  await button(page, "Check my answer").click();
  await expect(page.locator(".grade")).toContainText("It scores 0%");
  await page.reload();
  await expect(numberBox(page, "Budget")).toHaveValue("3");
});

test("two tabs show one attempt, which says whose it is until “Not me”", async ({ page, context, site }) => {
  const other = await context.newPage();
  for (const tab of [page, other]) await openScenario(tab, site, SET);
  await expect(answerBox(other, 1)).toBeVisible();
  await box(page, "Your name").fill("Ann");
  await answerBox(page, 1).fill("48");
  await expect(answerBox(other, 1)).toHaveValue("48");
  await answerBox(other, 2).fill("47");
  await expect(answerBox(page, 2)).toHaveValue("47");
  await other.close();
  const next = await context.newPage();
  await openScenario(next, site, { ...SET, view: { ...SET.view, student: "Tim", answers: ["1"] } });
  await expect(next.locator(".whose")).toContainText("This is Tim’s attempt.");
  await button(next, "Not me").click();
  await expect(answerBox(next, 1)).toHaveValue("48");
  expect(api.fromLink(page.url()).view.answers).toBeUndefined();
  await openScenario(next, site, SET);
  await expect(next.locator(".whose")).toContainText("This is Ann’s attempt.");
  await button(next, "Not me").click();
  for (const tab of [next, page]) await expect(answerBox(tab, 1)).toHaveValue("");
  await expect(button(next, "Undo")).toBeDisabled();
  expect([api.fromLink(next.url()).view.student, JSON.stringify(await storedItems(next))]).toEqual([undefined, "{}"]);
});

test("two elements with one exercise keep their own attempts", async ({ page, course }) => {
  const element = `<stackelberg-playground><script type="application/json">${JSON.stringify(SET)}</script></stackelberg-playground>`;
  course.add("/bundle.js", readFileSync("dist/stackelberg-playground.js"));
  await page.goto(
    course.add("/week.html", `<meta charset="utf-8"><script src="/bundle.js"></script>${element}${element}`),
  );
  for (const [k, text] of ["1", "2"].entries()) await answerBox(page, 1).nth(k).fill(text);
  await page.reload();
  for (const [k, text] of ["1", "2"].entries()) await expect(answerBox(page, 1).nth(k)).toHaveValue(text);
});

test("?mark works at the very end of a downloaded page's address", async ({ page, site }, info) => {
  await openScenario(page, site, { ...SET, view: { ...SET.view, embed: false, hide: ["reveal"] } });
  await button(page, "Share").click();
  const { download } = await saved(page, button(page.getByRole("dialog"), "Download as a page"));
  await download.saveAs(info.outputPath("page.html"));
  await page.goto(pathToFileURL(info.outputPath("page.html")).href);
  await expect(page).toHaveURL(/#v1\./);
  await page.goto(`${page.url()}?mark`);
  await expect(page.getByLabel("Paste any text that holds hand-ins")).toBeVisible();
  await settled(page);
});
