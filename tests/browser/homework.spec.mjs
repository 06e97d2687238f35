// Homework: setting an exercise, handing it in, and marking a class.
import { readFileSync } from "node:fs";
import { pathToFileURL } from "node:url";
import {
  api,
  box,
  button,
  cell,
  enter,
  expect,
  openLab,
  openScenario,
  preset,
  saved,
  settled,
  shownScenario,
  tableRows,
  test,
  verdict,
} from "./support.mjs";

const exercise = { ...preset("cournot-tax"), view: { embed: true, exercise: true } };
const tax = (scope) => cell(scope, "The leader’s variables", "t, Value");
const attempt = (student, t, scenario = exercise) =>
  api.toLink({ ...scenario, solver: { start: [t] }, view: { ...scenario.view, student } });
const pasteBox = (page) => page.getByLabel("Paste any text that holds hand-ins");

async function answer(scope, name, t) {
  await enter(tax(scope), t);
  await box(scope, "Your name").fill(name);
}

test(
  "an exercise is set, handed in three ways, marked, and saved as CSV",
  { tag: "@core" },
  async ({ page, browser, site, course }, info) => {
    await openLab(page, site, "Your game");
    await button(page, "Share").click();
    await page.getByLabel("Exercise: students answer").check();
    const preview = page.getByRole("group", { name: "Preview" });
    await expect(button(preview, "Check my answer")).toBeVisible();
    await expect(button(preview, "Reveal the answer").or(button(preview, "Teacher’s view"))).toHaveCount(0);
    await expect(page.getByRole("combobox", { name: "Run buttons" })).toHaveCount(0);
    const [link, frame, own] = await Promise.all(
      ["Link", "Frame, for a course page", "Your own link, for marking"].map((name) => box(page, name).inputValue()),
    );
    await (await saved(page, button(page.getByRole("dialog"), "Download as a page"))).download.saveAs(
      info.outputPath("page.html"),
    );

    const [ann, bo, cy] = await Promise.all([1, 2, 3].map(() => browser.newPage()));
    await ann.goto(link);
    await answer(ann, "Ann", "45");
    await bo.goto(course.add("/week.html", frame));
    await answer(bo.frameLocator("iframe"), "=SUM(A1)", "15");
    await cy.goto(pathToFileURL(info.outputPath("page.html")).href);
    await answer(cy, "Cy", "90");
    const texts = await Promise.all(
      [ann, bo.frameLocator("iframe")].map((scope) => box(scope, "Text to hand in").inputValue()),
    );
    await expect(bo.frameLocator("iframe").getByText("If no file appears")).toBeVisible();
    await expect(cy.getByText("If no file appears")).toHaveCount(0);
    const file = await saved(cy, button(cy, "Save as a file"));
    await Promise.all([ann, bo, cy].map((student) => student.close()));

    await page.goto(`${pathToFileURL(info.outputPath("page.html")).href}?mark`);
    await expect(pasteBox(page)).toBeVisible();
    await page.goto(own);
    await pasteBox(page).fill(`Student,Response\n"Ann","<p>${texts[0]}</p>"\n=SUM(A1),"here: ${texts[1]}, thanks"`);
    await page
      .getByLabel("Files to mark")
      .setInputFiles({ name: file.name, mimeType: "application/json", buffer: file.bytes });
    await expect(tableRows(page, "Marks")).toHaveText([
      /Ann\s*t = 45\s*yes\s*100%/,
      /=SUM\(A1\)\s*t = 15\s*yes\s*56%/,
      /Cy\s*t = 90\s*yes\s*0%/,
    ]);
    const dots = () =>
      page
        .locator("sp-plot.main")
        .evaluate(({ figure }) =>
          figure.layers.find(({ name }) => name === "The class’s answers")?.rows.map(([t]) => t),
        );
    await expect.poll(dots).toEqual([45, 15, 90]);
    const rows = (await saved(page, button(page, "Save as CSV"))).text
      .trim()
      .split(/\r?\n/)
      .map((line) => line.split(","));
    expect(rows.map(([name]) => name)).toEqual(["Name", "Ann", "'=SUM(A1)", "Cy"]);
    expect(rows.slice(1).map(([, score]) => Number(score).toFixed(3))).toEqual(["1.000", "0.556", "0.000"]);
  },
);

test("a changed game, a cut link and a repeated name are flagged, and stop none of 500", async ({ page, site }) => {
  await openScenario(page, site, exercise);
  await button(page, "Teacher’s view").click();
  const odd = [
    attempt("Dee", 45, { ...exercise, game: { ...exercise.game, parameters: { ...exercise.game.parameters, a: 1 } } }),
    `Eve Ray;${attempt("Eve", 45).slice(0, -20)}`,
    attempt("Al", 1),
    attempt(" al ", 2),
    attempt(undefined, 3),
  ];
  await pasteBox(page).fill(
    [...odd, ...Array.from({ length: 495 }, (_, k) => attempt(`<b>S${k}</b>`, k / 10))].join("\n"),
  );
  await expect(page.locator(".marking [role=status]")).toContainText("500 hand-ins, 5 flagged.", { timeout: 0 });
  await expect(page.locator(".flagged")).toHaveText([
    /Dee.*game differs/s,
    /Line 2: Eve Ray.*link/s,
    /appears 2 times/,
    /appears 2 times/,
    /Line 5.*No name/s,
  ]);
  await expect(tableRows(page, "Marks").last()).toContainText("<b>S494</b>");
});

test("hand-ins that a mail program has wrapped are put together again", async ({ page, site }) => {
  await openScenario(page, site, exercise);
  await button(page, "Teacher’s view").click();
  const wrapped = (text) => text.match(/.{1,76}/g).join("\r\n");
  await pasteBox(page).fill(
    [wrapped(`Mine: ${attempt("Ann", 45)}`), "", attempt("Bo", 15), "Cy", wrapped(attempt("Cy", 90))].join("\n"),
  );
  await expect(tableRows(page, "Marks")).toHaveText([/Ann.*100%/s, /Bo.*56%/s, /Cy.*yes\s*0%/s]);
});

test("files that are dropped on the exercise are marked, and do not replace it", async ({ page, site }) => {
  await openScenario(page, site, { ...exercise, view: { exercise: true } });
  await button(page, "Teacher’s view").click();
  await pasteBox(page).evaluate(
    (target, text) => {
      const dataTransfer = new DataTransfer();
      const wide = new Uint16Array([0xfeff, ...[...text].map((letter) => letter.charCodeAt(0))]);
      for (const file of [new File([wide], "ann.txt"), new File(["no idea"], "bo.txt")]) dataTransfer.items.add(file);
      target.dispatchEvent(new DragEvent("drop", { dataTransfer, bubbles: true, cancelable: true }));
    },
    attempt("Ann", 45),
  );
  await expect(tableRows(page, "Marks")).toHaveText([/Ann.*100%/s, /bo.txt.*holds no hand-in/s]);
});

for (const name of [
  "counterexample",
  "mixed-plans",
  "textbook",
  "checkpoints",
  "prisoners-dilemma",
  "public-good",
  "park",
  "firms",
]) {
  test(`${name}: the class's answers are on the main picture`, async ({ page, site }) => {
    const scenario = { ...preset(name), view: { exercise: true, action: name === "counterexample" ? 1 : undefined } };
    await page.goto(`${site.url}?mark#${api.toLink(scenario)}`);
    await pasteBox(page).fill(api.toLink(scenario));
    await expect(page.locator("sp-plot.main .legend")).toContainText("The class’s answers");
  });
}

test("an element's attempt survives a reload, apart from other exercises and the user's own work", async ({
  page,
  site,
  course,
}) => {
  const element = (scenario) =>
    `<stackelberg-playground><script type="application/json">${JSON.stringify(scenario)}</script></stackelberg-playground>`;
  course.add("/bundle.js", readFileSync("dist/stackelberg-playground.js"));
  await page.goto(
    course.add(
      "/week.html",
      `<meta charset="utf-8"><script src="/bundle.js"></script>${element(exercise)}${element({ ...exercise, title: "Part b" })}`,
    ),
  );
  const [first, second] = [0, 1].map((k) => page.locator("stackelberg-playground").nth(k));
  await answer(first, "Ann", "45");
  await page.reload();
  await expect(tax(first)).toHaveValue("45");
  await expect(tax(second)).toHaveValue("0");
  expect(api.mark(exercise, [await box(first, "Text to hand in").inputValue()])).toMatchObject([
    { name: "Ann", score: 1 },
  ]);

  await openScenario(page, site, { ...exercise, view: { exercise: true } });
  await answer(page, "Ann", "7");
  await openLab(page, site, "Your game");
  expect((await shownScenario(page)).view?.exercise).toBeUndefined();
  await page.goto(`${site.url}#${attempt("Bo", 20)}`);
  await expect(tax(page)).toHaveValue("20");
});

test("with Check and Reveal turned off, nothing on the page scores or solves", async ({ page, site }) => {
  await openScenario(page, site, { ...exercise, view: { ...exercise.view, hide: ["check", "reveal"] } });
  await settled(page);
  await expect(page.getByRole("button", { name: /Check|Reveal|Mark|Find best/ })).toHaveCount(0);
  await expect(verdict(page)).toContainText("t = 0 and earns 0");
});
