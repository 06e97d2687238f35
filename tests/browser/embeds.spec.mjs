// Each way into a course page: a frame, an uploaded file, and the element.
import { readFileSync } from "node:fs";
import { resolve } from "node:path";
import { pathToFileURL } from "node:url";
import { blocks, read } from "../manual.mjs";
import {
  api,
  button,
  cell,
  enter,
  expect,
  numberBox,
  openLab,
  preset,
  saved,
  settled,
  solveWith,
  test,
  verdict,
} from "./support.mjs";

const dilemma = preset("prisoners-dilemma");
const script = (site) => `<script src="${site.url}stackelberg-playground.js"></script>`;
const inline = (scenario) =>
  `<stackelberg-playground><script type="application/json">${JSON.stringify(scenario)}</script></stackelberg-playground>`;
const html = (body) => `<!doctype html><meta charset="utf-8">${body}`;

async function expectSolves(scope) {
  await solveWith(scope, "Run");
  await expect(verdict(scope)).toHaveText("Paying 3 lifts welfare from 5.46 to 10.3.");
}

test("the share dialog's frame keeps the teacher's choices, fits, and tells its height", { tag: "@core" }, async ({
  page,
  site,
  course,
}) => {
  await openLab(page, site, "Which equilibrium?");
  await button(page, "Share").click();
  const dialog = page.getByRole("dialog");
  await dialog.getByRole("combobox", { name: "Lab" }).selectOption("Subsidies");
  await dialog.getByLabel("Title").fill("Week 3");
  await dialog.getByLabel("Prompt").fill("Why does welfare rise?");
  await dialog.getByLabel("Tables and formulas").selectOption("Locked");
  await dialog.getByLabel("Lessons").selectOption("Hidden");
  await expect(dialog.getByRole("heading", { name: "Week 3" })).toBeVisible();
  const snippet = await dialog.getByLabel("Frame, for a course page").first().inputValue();

  const listener = `<script>onmessage = ({ data }) => data.type === "stackelberg-height" && (document.querySelector("iframe").height = data.height)</script>`;
  await page.goto(course.add("/page.html", html(listener + snippet)));
  const frame = page.frameLocator("iframe");
  await expect(frame.getByText("Why does welfare rise?")).toBeVisible();
  await expect(frame.getByRole("navigation").or(frame.getByText("Try this"))).toHaveCount(0);
  await expect(cell(frame, "Payoffs to Ada and Ben", "Ada at Defect, Defect")).not.toBeEditable();
  await expectSolves(frame);
  const overflow = () =>
    frame
      .locator("html")
      .evaluate((root) => [root.scrollWidth - root.clientWidth, Math.abs(root.offsetHeight - innerHeight) <= 1]);
  await expect.poll(overflow).toEqual([0, true]);
});

test("the standalone file works from file:// with no network, and in a sandboxed frame", async ({
  page,
  context,
  course,
}) => {
  const framed = course.add("/standalone.html", readFileSync("dist/standalone.html"));
  await page.goto(
    course.add(
      "/page.html",
      html(`<iframe sandbox="allow-scripts" src="${framed}" width="1200" height="800"></iframe>`),
    ),
  );
  await button(page.frameLocator("iframe"), "Subsidies").click();
  await expectSolves(page.frameLocator("iframe"));

  await context.setOffline(true);
  await page.goto(pathToFileURL(resolve("dist/standalone.html")).href);
  await button(page, "Subsidies").click();
  await expectSolves(page);
  expect(page.workers().length).toBeGreaterThan(0);
});

test("a downloaded page holds the scenario and the choices", async ({ page, site, course }, info) => {
  await openLab(page, site, "Subsidies");
  await button(page, "Share").click();
  await page.getByLabel("Title").fill("Week 4");
  await page.getByLabel("Sliders").selectOption("Locked");
  const { download, bytes } = await saved(page, button(page.getByRole("dialog"), "Download as a page"));
  await download.saveAs(info.outputPath("week-4.html"));
  await page.goto(pathToFileURL(info.outputPath("week-4.html")).href);
  await expect(numberBox(page, "Budget")).toBeDisabled();
  await expectSolves(page);
  expect(bytes.toString()).toMatch(/== .*nalgebra \d/);

  await page.goto(`${course.add("/anchored.html", bytes)}#section-2`);
  await expect(page.getByRole("heading", { name: "Week 4" })).toBeVisible();
  await expect(page.getByRole("alert")).toHaveCount(0);

  course.add("/week-3.html", bytes);
  await page.goto(course.add("/manual.html", html(blocks("docs/teaching.md", "html")[0])));
  await expectSolves(page.frameLocator("iframe"));

  await page.goto(
    course.add(
      "/page.html",
      html(
        `<iframe sandbox="allow-scripts" src="${course.add("/week-4.html", bytes)}" width="700" height="800"></iframe>`,
      ),
    ),
  );
  await expect(page.frameLocator("iframe").getByRole("heading", { name: "Week 4" })).toBeVisible();
  await expectSolves(page.frameLocator("iframe"));
});

test("where workers are forbidden, the main thread does the work", async ({ page, course, allowedErrors }) => {
  allowedErrors.push(/worker-src/);
  const policy = {
    "content-security-policy":
      "default-src 'none'; script-src 'unsafe-inline' 'wasm-unsafe-eval'; style-src 'unsafe-inline'; img-src data:; worker-src 'none'",
  };
  await page.goto(`${course.add("/strict.html", readFileSync("dist/standalone.html"), policy)}#${api.toLink(dilemma)}`);
  await expectSolves(page);
  expect(page.workers()).toEqual([]);
});

test("elements from another origin are independent, ignore the host's styles, and send events", async ({
  page,
  site,
  course,
}) => {
  const hostile =
    "<style>* { color: red !important; font: 40px cursive !important; letter-spacing: 9px; text-transform: uppercase } button { display: none }</style>";
  const listener = `<script>results = []; addEventListener("stackelberg-result", ({ detail }) => results.push(detail.result))</script>`;
  course.add("/game.json", JSON.stringify(dilemma));
  await page.goto(
    course.add(
      "/page.html",
      html(
        `${hostile}${listener}${script(site)}${inline(dilemma)}<stackelberg-playground src="game.json"></stackelberg-playground>${script(site)}`,
      ),
    ),
  );
  const [first, second] = [0, 1].map((k) => page.locator("stackelberg-playground").nth(k));
  await enter(numberBox(first, "Budget"), "1");
  await expectSolves(second);
  await expect(numberBox(second, "Budget")).toHaveValue("3");
  await expect(verdict(first)).toContainText("Paying 1 lifts");
  await settled(first);
  await expect(verdict(first)).toHaveCSS("color", "rgb(29, 35, 43)");
  await expect(verdict(first)).toHaveCSS("letter-spacing", "normal");
  expect(await page.evaluate(() => window.results)).toEqual([
    api.solve({ ...dilemma, solver: { ...dilemma.solver, method: "gradient" } }),
  ]);
  expect(new URL(page.url()).hash).toBe("");

  await first.evaluate(
    (element, scenario) => Object.assign(element, { scenario }) && undefined,
    preset("counterexample"),
  );
  await expect(verdict(first)).toContainText("Plan 3");
});

test("the manual's element opens its file, on the sentence that the manual quotes", async ({ page, course }) => {
  course.add("/stackelberg-playground.js", readFileSync("dist/stackelberg-playground.js"));
  course.add("/week-3.json", JSON.stringify(dilemma));
  await page.goto(course.add("/page.html", html(blocks("docs/api.md", "html")[0])));
  await expect(verdict(page)).toHaveText(/It says "(.*?)"/.exec(read("docs/labs.md"))[1]);
});

test("an element with a bad scenario names the cause", async ({ page, site, course }) => {
  await page.goto(
    course.add("/page.html", html(inline({ ...dilemma, game: { ...dilemma.game, budgett: 1 } }) + script(site))),
  );
  await expect(page.getByRole("alert")).toContainText("budgett");
});

test("an old browser is told which ones work, by the page and by the element", async ({ page, site, course }) => {
  const [oldest] = /Chrome or Edge \d+, Firefox \d+ or Safari [\d.]+\d/.exec(read("docs/teaching.md"));
  const embedding = course.add("/page.html", html(inline(dilemma) + script(site)));
  for (const address of [site.url, embedding]) {
    await page.goto(address);
    await settled(page);
    await expect(page.getByText(oldest)).toBeHidden();
  }
  // To an old browser, light-dark is an unknown function.
  await page.addInitScript(() => Object.assign(CSS, { supports: (rule) => !rule.includes("light-dark") }));
  const aged = readFileSync("dist/standalone.html", "utf8").replace("light-dark(red, red)", "unknown(red, red)");
  for (const address of [course.add("/aged.html", aged), embedding]) {
    await page.goto(address);
    await expect(page.getByText(oldest)).toBeVisible();
  }
});

test("the sample course page shows each of its games", async ({ page }) => {
  await page.goto(pathToFileURL(resolve("examples/course-page.html")).href);
  for (const element of await page.locator("stackelberg-playground").all())
    await expect(element.locator(".card").first()).toBeVisible();
  await expect(verdict(page.frameLocator("iframe"))).toBeVisible();
  await expect(page.getByRole("alert")).toHaveCount(0);
});

test("an exercise scores the attempt, checks the budget, links to it and reveals the answer", async ({
  page,
  site,
}) => {
  await page.goto(
    `${site.url}#${api.toLink({ ...dilemma, view: { embed: true, exercise: true, lock: ["game", "sliders"] } })}`,
  );
  await settled(page);
  await expect(button(page, "Run").or(button(page, "Find best"))).toHaveCount(0);
  const subsidy = cell(page, "Subsidies to Ada and Ben", "Ada at Cooperate, Defect");
  await enter(subsidy, "9");
  await button(page, "Check my answer").click();
  await expect(page.locator(".grade")).toContainText("over the budget of 3. It scores 0%");

  await enter(subsidy, "2");
  await button(page, "Check my answer").click();
  const [best, attempt] = [api.solve(dilemma), api.score(dilemma, [0, 2, 0, 0, 0, 0, 0, 0])];
  const share = (attempt.objective - best.baseline.objective) / (best.objective - best.baseline.objective);
  await expect(page.locator(".grade")).toContainText(`within the budget of 3. It scores ${Math.round(100 * share)}%`);
  const link = `${site.url}#${await page.getByRole("textbox", { name: "Text to hand in" }).inputValue()}`;

  await button(page, "Reveal the answer").click();
  await expect(verdict(page)).toContainText(`to ${best.objective.toPrecision(3)}.`);
  await page.goto("about:blank");
  await page.goto(link);
  await expect(subsidy).toHaveValue("2");
});

test("an exercise on the counterexample hides the result until it is revealed", async ({ page, site }) => {
  await page.goto(`${site.url}#${api.toLink({ ...preset("counterexample"), view: { embed: true, exercise: true } })}`);
  await page.getByRole("radio", { name: "Plan 1" }).check();
  await button(page, "Check my answer").click();
  await expect(verdict(page)).toHaveCount(0);
  await expect(page.locator(".grade")).toHaveText("Plan 1 earns 0 on average. Another plan earns more. It scores 0%.");
  await expect(page.getByText("Really earns", { exact: true })).toHaveCount(0);
  await button(page, "Reveal the answer").click();
  await expect(page.getByText("picks Plan 3")).toBeVisible();
});
