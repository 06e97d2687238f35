// One picture of a lab, standing alone in a course's notes.
import { readFileSync } from "node:fs";
import { blocks, read } from "../manual.mjs";
import {
  api,
  button,
  cell,
  choose,
  colourAt,
  enter,
  expect,
  INKS,
  numberBox,
  openLab,
  openScenario,
  pickExample,
  plotTable,
  pointAt,
  preset,
  saved,
  shownScenario,
  storedItems,
  tableRows,
  test,
  unfold,
  verdict,
  violations,
} from "./support.mjs";

const asFigure = (scenario, view) => ({ ...scenario, view: { ...scenario.view, figure: true, ...view } });
const element = (attributes, scenario) =>
  `<stackelberg-playground ${attributes}>${scenario ? `<script type="application/json">${JSON.stringify(scenario).replaceAll("<", "\\u003c")}</script>` : ""}</stackelberg-playground>`;
const notes = (body) =>
  `<!doctype html><html lang="en"><meta charset="utf-8"><meta name="viewport" content="width=device-width"><title>Notes</title>
  <body style="max-width: 680px; margin: auto"><main><h1>Notes</h1><h2>Figures</h2>${body}</main>`;

/** Opens a course page with these elements, and gives them. */
async function openNotes({ page, site, course }, ...parts) {
  await page.goto(
    course.add("/notes.html", notes(`<script src="${site.url}stackelberg-playground.js"></script>${parts.join("")}`)),
  );
  return page.locator("stackelberg-playground").all();
}

async function solved(figure) {
  await figure.scrollIntoViewIfNeeded();
  await expect(figure.locator(".alone[aria-busy=false]")).toBeVisible();
  await expect(figure.locator("[aria-busy=true]")).toHaveCount(0);
}

const caption = (figure) => figure.locator(".caption");
const legend = (figure) => figure.locator(".legend li");
const slide = (figure, name, value) => figure.getByRole("slider", { name: `${name}, slider` }).fill(String(value));

const study = {
  ...api.paperInstance("insurance", 1),
  view: { lab: "benchmark", study: { size: 3, seeds: 1, sweep: [0.2, 0.4], methods: ["search"] } },
};
const smooth = { ...preset("textbook"), game: { ...preset("textbook").game, rationality: 5 } };
const RUN = ["game", "strategy", "step", "run"];

/** For each lab: a game, what its sentence says, a slider, and its other pictures. */
const CASES = {
  "Which equilibrium?": [
    preset("counterexample"),
    "picks Plan 3 and earns 5.67",
    "C",
    ["game", "outcome", "plans", "rounds", "sweep", "sweep-strategy"],
  ],
  "A mix of plans": [
    preset("mixed-plans"),
    "A leader who weighs the odds",
    "Rationality λ",
    ["game", "outcome", "mixes", "strategy", "step"],
  ],
  Commitment: [preset("textbook"), "to the best mix 7/2", "Chance of Up", ["game", "outcome", "mixes", "strategy"]],
  "Smooth commitment": [smooth, "the best mix found", "Rationality λ", ["step", "sweep"]],
  Subsidies: [
    preset("prisoners-dilemma"),
    "Paying 3 lifts welfare from 5.46 to 10.3.",
    "Budget",
    [...RUN, "constraint", "sweep"],
  ],
  "Three followers": [preset("public-good"), "lifts welfare", "budget", ["subsidies"]],
  Coverage: [preset("harbour"), "the defender expects −1.37", "Guards", [...RUN, "outcome", "week"]],
  Patrols: [preset("park"), "lifts the park’s payoff", "Budget", [...RUN, "spread"]],
  Insurance: [
    preset("firms"),
    "lifts the insurer’s profit",
    "Risk aversion γ",
    [...RUN, "constraint", "network", "network-before", "gains", "cover"],
  ],
  "Your game": [
    preset("duopoly"),
    "Incumbent chooses q1 = 48 and earns 1,152.",
    "a",
    [...RUN, "outcome", "payoff", "choices", "sweep of Entrant: q2"],
  ],
  Stages: [preset("three-firms"), "q1 = 48 and earns 576", "c", ["game", "outcome", "sweep of Firm 3: q3"]],
  "Two typed followers": [preset("cournot-tax"), "t = 45", "t", ["responses"]],
  Basins: [preset("basins"), "90% end at “Hare, Hare”", "Subsidy", ["game", "payoff", "race"]],
  "A continuum": [preset("continuum"), "The paper’s gradient says", "π", ["velocity", "outcome"]],
  Benchmark: [study, "Search gains most", undefined, ["violation", "time", "outcome"]],
};

for (const [lab, [scenario, sentence, slider, others]] of Object.entries(CASES))
  test(`each picture of ${lab} stands alone, solved and small`, async ({ page, site, course }) => {
    const hide = ["game", "sliders", "strategy", "run", "settings", "examples", "lessons"];
    const figures = await openNotes(
      { page, site, course },
      element("", asFigure(scenario, { hide, sliders: slider ? [slider] : [], caption: "{sentence}" })),
      ...others.map((figure) => element("", asFigure(scenario, { figure }))),
    );
    for (const [k, figure] of figures.entries()) {
      await solved(figure);
      await expect(figure.getByRole("alert")).toHaveCount(0);
      await expect(figure.locator(".alone").locator("canvas, table, .typed-game").first()).toBeVisible();
      await expect(figure.getByRole("slider")).toHaveCount(Number(k === 0 && Boolean(slider)));
      await expect(figure.getByRole("link", { name: "Open in the lab" })).toBeVisible();
      expect((await figure.boundingBox()).height, others[k - 1]).toBeLessThanOrEqual(480);
      expect(await figure.locator(".alone").innerText()).not.toMatch(/NaN|undefined/);
    }
    await expect(caption(figures[0])).toContainText(sentence);
    const [whole, drawing] = [await figures[0].boundingBox(), await figures[0].locator("canvas").boundingBox()];
    expect(drawing.height / whole.height).toBeGreaterThan(0.55);
    expect(await violations(page)).toEqual([]);
  });

test("the manual lists the pictures that these tests show", () => {
  const [table] = /## Pictures.*?\n\n##/s.exec(read("docs/figures.md"));
  const listed = new Set(
    table.match(/(?<=`)[a-z][^`.]*(?=`[^a-z]|`\n)/g).filter((name) => !/^(is|and|or|plot) /.test(name)),
  );
  // The insurance study has no plot of the objective apart from its gain.
  const shown = Object.values(CASES).flatMap(([, , , others]) => others);
  expect(listed).toEqual(new Set([...shown.map((name) => name.replace("Firm 3: q3", "Entrant: q2")), "objective"]));
});

test("the manual's figure follows its sliders and a drag, and goes back", { tag: "@core" }, async ({
  page,
  course,
}) => {
  course.add("/playground/stackelberg-playground.js", readFileSync("dist/stackelberg-playground.js"));
  await page.goto(course.add("/notes.html", notes(blocks("docs/figures.md", "html")[0])));
  await expect(caption(page)).toHaveText("The incumbent makes 48 and earns 1,152.");
  await slide(page, "a", 200);
  await expect(caption(page)).toHaveText("The incumbent makes 88 and earns 3,872.");
  await pointAt(page.locator("sp-plot"), [60, 50], [40, 50]);
  await expect(caption(page)).toHaveText(/makes (40|39\.\d|40\.\d) and earns 2,7\d\d/);
  await page.locator("canvas").press("ArrowRight");
  await expect(caption(page)).toHaveText(/makes (42|41\.\d|42\.\d) /);
  await enter(numberBox(page, "c"), "many");
  await expect(page.getByRole("alert")).toContainText("c:");
  await button(page, "Reset").click();
  await expect(caption(page)).toHaveText("The incumbent makes 48 and earns 1,152.");
  await expect(page.getByRole("alert")).toHaveCount(0);
  expect(await storedItems(page)).toEqual({});
});

test("Enter still enters a number where the host cancels that input, as JupyterLab does", async ({
  page,
  site,
  course,
}) => {
  const [figure] = await openNotes(
    { page, site, course },
    element(`example="duopoly" figure sliders="a" caption="{q1}"`),
  );
  await figure.evaluate((host) =>
    host.addEventListener("beforeinput", (event) => event.inputType === "insertLineBreak" && event.preventDefault()),
  );
  await enter(numberBox(figure, "a"), "200");
  await expect(caption(figure)).toHaveText("88");
});

test("a caption works out formulas, keeps its text as text, and names a mistake", async ({ page, site, course }) => {
  const listener = `<script>errors = []; addEventListener("stackelberg-error", ({ detail }) => errors.push(detail.message))</script>`;
  const captioned = (text, view) => element("", asFigure(preset("duopoly"), { caption: text, ...view }));
  const [good, ...bad] = await openNotes(
    { page, site, course },
    listener,
    captioned("<img src=x> {P - c}, {payoff1}, {1/(q1 - 48)} {"),
    captioned("{profit}"),
    captioned("{q1 +}"),
    captioned("", { figure: "photo" }),
    captioned("", { sliders: ["b"] }),
    captioned("", { curves: ["Demand"] }),
    element("figure"),
  );
  await expect(caption(good)).toHaveText("<img src=x> 24, 576, – {");
  const causes = [
    /{profit}.* may use payoff, .*q1/,
    /{q1 \+}/,
    /no picture called “photo”.*“outcome”/,
    /no slider called “b”.*“a”, “c”/,
    /no curve called “Demand”.*“Entrant’s reply”/,
    /needs a game/,
  ];
  for (const [k, cause] of causes.entries()) {
    await bad[k].scrollIntoViewIfNeeded();
    await expect(bad[k].getByRole("alert")).toHaveText(cause);
  }
  expect(await page.evaluate(() => window.errors.length)).toBe(causes.length);
});

test("a figure says when its answer is not feasible or not confirmed", async ({ page, site, course }) => {
  const dilemma = preset("prisoners-dilemma");
  const [overspent, cut] = await openNotes(
    { page, site, course },
    element("figure", { ...dilemma, solver: { start: Array(8).fill(5) } }),
    element('figure="run"', { ...dilemma, solver: { steps: 20 } }),
  );
  await expect(overspent.locator(".warning")).toContainText("over the budget");
  await expect(cut.getByText("not confirmed as a peak")).toBeVisible();
});

test("the author's curves alone are drawn, and in a lecture they appear in order", async ({ page, site, course }) => {
  const [figure] = await openNotes(
    { page, site, course },
    element(
      `example="duopoly" figure lecture theme="light" curves="Incumbent’s reply, Entrant’s reply, Incumbent first"`,
    ),
  );
  await solved(figure);
  const plot = figure.locator("sp-plot");
  const onEntrantsReply = () => colourAt(plot, 74, 11);
  await expect(legend(figure)).toHaveText(["Incumbent’s reply"]);
  expect(await onEntrantsReply()).toBe(INKS.paper);
  await button(figure, "Next").click();
  await expect.poll(onEntrantsReply).toBe(INKS.orange);
  for (const _ of [1, 2]) await button(figure, "Next").press("Enter");
  await expect(legend(figure)).toHaveText(["Incumbent’s reply", "Entrant’s reply", "Incumbent first: 48, 24"]);
  await button(figure, "Back").click();
  await expect(legend(figure)).toHaveCount(2);
});

test("a lecture gives no turn to a curve that has nothing to draw", async ({ page, site, course }) => {
  const [figure] = await openNotes({ page, site, course }, element(`example="duopoly" figure lecture`));
  await solved(figure);
  await expect(figure.locator(".lecture [role=status]")).toContainText("1 of 5");
});

test("the axes stay still while a lecture's curves appear", async ({ page, site, course }) => {
  const [figure] = await openNotes({ page, site, course }, element(`example="counterexample" figure lecture`));
  await solved(figure);
  const axis = () => figure.locator("sp-plot").evaluate(({ frame }) => frame.y);
  const first = await axis();
  for (const _ of [1, 2, 3]) await button(figure, "Next").click();
  await expect(legend(figure)).toHaveCount(4);
  expect(await axis()).toEqual(first);
});

test("a slider moves along a gradient run, and its group's step follows", async ({ page, site, course }) => {
  const dilemma = preset("prisoners-dilemma");
  const [run, step, mix] = await openNotes(
    { page, site, course },
    element(`example="prisoners-dilemma" group="g" figure sliders="Gradient step" caption="{step}: {payoff}"`),
    element(`group="g" figure="step"`),
    element(`figure sliders="Gradient step" caption="{sentence}"`, smooth),
  );
  await expect(caption(run)).toContainText("600: 10.3");
  await slide(run, "Gradient step", 100);
  const replay = new api.Run({ ...dilemma, solver: { ...dilemma.solver, method: "gradient" } });
  while (replay.steps < 100) replay.step();
  await expect(caption(run)).toHaveText(`100: ${Number(replay.snapshot().objective.toPrecision(3))}`);
  await solved(step);
  await expect(step.getByText("From step 100 to step 101")).toBeVisible();
  for (const stage of ["2 Respond", "3 Slope", "4 Move"]) {
    await button(step, stage).click();
    await expect(step.locator(".stages > li")).toHaveCount(1);
    expect((await step.boundingBox()).height).toBe(480);
  }
  await button(step, "Go on").click();
  await step.getByText("From step 101").waitFor();
  await button(step, "Go on").click();
  await expect(caption(run)).toContainText("102: ");
  await solved(mix);
  await expect(caption(mix)).toContainText("At step 200,");
  await slide(mix, "Gradient step", 7);
  await expect(caption(mix)).toContainText("At step 7,");
});

test("a finished run says which step it shows, where that is not the last", async ({ page, site, course }) => {
  const [run] = await openNotes(
    { page, site, course },
    element(`example="prisoners-dilemma" figure sliders="Gradient step, Budget"`),
  );
  await slide(run, "Budget", 0);
  await expect(caption(run)).toContainText("This is step 0, the best that the run found within its limits.");
});

test("a group shares its sliders, drags and edits, also with a figure that starts later", async ({
  page,
  site,
  course,
}) => {
  const [diagram, table, other, matrix, bars, far] = await openNotes(
    { page, site, course },
    blocks("docs/figures.md", "html")[1],
    element(`example="duopoly" figure caption="{q1}"`),
    element(`example="textbook" group="matrix" figure="game"`),
    element(`group="matrix" figure="mixes" caption="{pure}"`),
    `<p style="height: 3000px"></p>`,
    element(`group="market" figure="payoff" caption="{a}"`),
  );
  await slide(diagram, "a", 200);
  await expect(tableRows(table, "The whole outcome").first()).toContainText("88");
  await pointAt(diagram.locator("sp-plot"), [60, 50], [200, 50]);
  await expect(tableRows(table, "The whole outcome").first()).toContainText("100");
  await solved(other);
  await expect(caption(other)).toHaveText("48");
  await solved(matrix);
  await enter(cell(matrix, "Payoffs", "Rowan at Down, Right"), "9");
  await solved(bars);
  await expect(caption(bars)).toHaveText("9");
  await solved(far);
  await expect(caption(far)).toHaveText("200");
  await button(far, "Reset").click();
  await expect(numberBox(diagram, "a")).toHaveValue("120");
  await expect(tableRows(table, "The whole outcome").first()).toContainText("48");
});

test("frames of one group share a game, even in a sandbox", async ({ page, site, course }) => {
  const frame = (view) =>
    `<iframe sandbox="allow-scripts" src="${site.url}#${api.toLink(asFigure(preset("duopoly"), { caption: "{q1}", ...view }))}" width="680" height="460"></iframe>`;
  await page.goto(course.add("/notes.html", notes(frame({ group: "g", sliders: ["a"] }) + frame({ group: "other" }))));
  const [first, stranger, late] = [0, 1, 2].map((k) => page.frameLocator(`iframe >> nth=${k}`));
  await expect(caption(stranger)).toHaveText("48");
  await slide(first, "a", 200);
  await page.evaluate(
    (html) => document.querySelector("main").insertAdjacentHTML("beforeend", html),
    frame({ group: "g" }),
  );
  await expect(caption(late)).toHaveText("88");
  await slide(first, "a", 100);
  await expect(caption(late)).toHaveText("38");
  await expect(caption(stranger)).toHaveText("48");
});

test("twelve figures compile one module, start when near, and share a few workers", async ({ page, site, course }) => {
  await page.addInitScript(() => {
    window.sent = [];
    const { postMessage } = Worker.prototype;
    Worker.prototype.postMessage = function (message) {
      if (!message.inputs) window.sent.push(message);
      postMessage.call(this, message);
    };
  });
  const one = `${element(`example="duopoly" figure`)}<script src="${site.url}stackelberg-playground.js"></script>`;
  const figures = await openNotes({ page, site, course }, one.repeat(12));
  await solved(figures[0]);
  const top = () => figures[11].evaluate(({ offsetTop }) => offsetTop);
  const before = await top();
  await expect(figures[11].locator(".alone")).toHaveText("Stackelberg’s duopoly");
  for (const figure of figures) {
    await solved(figure);
    await pointAt(figure.locator("sp-plot"), [20, 50]);
    await expect(verdict(figure)).not.toContainText("q1 = 48");
  }
  expect(await top()).toBe(before);
  expect(page.workers().length).toBeLessThanOrEqual(6);
  expect(await page.evaluate(() => [new Set(window.sent).size, window.sent[0] instanceof WebAssembly.Module])).toEqual([
    1,
    true,
  ]);
});

test.describe("on a phone", () => {
  test.use({ viewport: { width: 360, height: 640 }, hasTouch: true, isMobile: true });

  test("a finger scrolls the page through a figure, and drags it only sideways", async ({ page, site, course }) => {
    const [figure] = await openNotes(
      { page, site, course },
      element(`example="duopoly" figure caption="{q1}"`),
      `<p style="height: 2000px"></p>`,
    );
    await solved(figure);
    const screen = await page.context().newCDPSession(page);
    const swipe = async (across, down) => {
      const { x, y, width, height } = await figure.locator("canvas").boundingBox();
      const at = (share) => [{ x: x + width / 2 + share * across, y: y + height / 2 + share * down }];
      await screen.send("Input.dispatchTouchEvent", { type: "touchStart", touchPoints: at(0) });
      for (let k = 1; k <= 10; k++)
        await screen.send("Input.dispatchTouchEvent", { type: "touchMove", touchPoints: at(k / 10) });
      await screen.send("Input.dispatchTouchEvent", { type: "touchEnd", touchPoints: [] });
    };
    await swipe(80, 4);
    await expect(caption(figure)).not.toHaveText("48");
    expect(await page.evaluate(() => scrollY)).toBe(0);
    await button(figure, "Reset").click();
    await swipe(15, -120);
    await expect.poll(() => page.evaluate(() => scrollY)).toBeGreaterThan(60);
    expect((await shownScenario(page)).solver.start).toBeUndefined();
  });
});

test("a figure links to its lab with the reader's numbers, and keeps its own address", async ({ page, site }) => {
  await openScenario(
    page,
    site,
    asFigure(preset("duopoly"), { sliders: ["a"], ranges: { a: { from: 100, to: 200, step: 10 } } }),
  );
  await slide(page, "a", 200);
  await expect(verdict(page)).toContainText("q1 = 88");
  const [lab] = await Promise.all([
    page.context().waitForEvent("page"),
    page.getByRole("link", { name: "Open in the lab" }).click(),
  ]);
  await expect(lab.getByRole("navigation")).toBeVisible();
  await expect(verdict(lab)).toContainText("q1 = 88");
  await page.reload();
  await expect(verdict(page)).toContainText("q1 = 48");
  await expect(page.getByRole("slider")).toHaveAttribute("min", "100");
});

test("with its script written into the page, a figure still opens its lab", async ({ page, course }) => {
  await page.goto(
    course.add(
      "/notes.html",
      notes(
        `<script>${readFileSync("dist/stackelberg-playground.js")}</script>${element('example="textbook" figure')}`,
      ),
    ),
  );
  const [lab] = await Promise.all([page.context().waitForEvent("page"), button(page, "Open in the lab").click()]);
  await expect(lab.getByRole("navigation")).toBeVisible();
  await expect(verdict(lab)).toContainText("7/2");
});

test("the dialog previews a figure, and gives a frame that fits, the element and a page", async ({
  page,
  site,
  course,
}) => {
  await openLab(page, site, "Your game");
  await pickExample(page, "Stackelberg’s duopoly");
  await choose(page, "The reply, and the leader’s level curves", "Embed this figure");
  const dialog = page.getByRole("dialog");
  const preview = dialog.getByRole("group", { name: "Preview" });
  await dialog.getByRole("checkbox", { name: "c", exact: true }).check();
  await dialog.getByRole("checkbox", { name: "Incumbent’s level curves" }).uncheck();
  await dialog.getByLabel("Caption").fill("It makes {q3}");
  await expect(dialog.getByText("cannot be embedded until")).toBeVisible();
  await dialog.getByLabel("Caption").fill('It makes "{q1}"');
  await slide(preview, "c", 40);
  await expect(caption(preview)).toHaveText('It makes "40"');
  expect(await violations(page)).toEqual([]);
  const [frame, own] = await Promise.all(
    ["Frame, for", "Element, for"].map((name) => dialog.getByRole("textbox", { name }).inputValue()),
  );
  const { bytes } = await saved(page, button(dialog, "Download as a page"));
  await button(dialog, "Close").click();
  expect(await shownScenario(page)).toEqual(preset("duopoly"));

  await page.goto(course.add("/notes.html", notes(frame + own)));
  const framed = page.frameLocator("iframe");
  for (const scope of [framed, page]) {
    await expect(caption(scope)).toHaveText('It makes "40"');
    await expect(legend(scope)).toHaveCount(4);
  }
  expect(await framed.locator("html").evaluate((root) => root.offsetHeight - innerHeight)).toBe(0);
  await page.goto(course.add("/figure.html", bytes));
  await expect(caption(page)).toHaveText('It makes "40"');
});

test("each plot's and matrix's menu embeds that same picture", async ({ page, site }) => {
  await openScenario(page, site, { ...preset("cournot-tax"), view: { sweep: "a" } });
  await unfold(page, "More plots");
  const dialog = page.getByRole("dialog");
  for (const title of [
    "Best responses",
    "The leader’s payoff",
    "The best strategy, as a changes",
    "Firm 1: q1, as a changes",
  ]) {
    await choose(page, title, "Embed this figure");
    await solved(dialog);
    await expect(dialog.locator("sp-plot").getByRole("heading")).toHaveText(title);
    expect((await plotTable(dialog.locator("sp-plot"))).length).toBeGreaterThan(10);
    await button(dialog, "Close").click();
  }
  await choose(page, "The leader’s variables", "Embed this figure");
  await dialog.getByLabel("Picture").selectOption("The outcome, as a table");
  await expect(tableRows(dialog, "The whole outcome").first()).toContainText("45");
});

test("no figure is offered where a teacher has hidden the answer or the exports", async ({ page, site }) => {
  for (const view of [{ exercise: true }, { hide: ["run"] }, { hide: ["export"] }]) {
    await page.goto("about:blank");
    await openScenario(page, site, { ...preset("prisoners-dilemma"), view: { embed: true, ...view } });
    await page.getByLabel("Menu: How each follower responds to the other").click();
    await expect(button(page, "Show as a table")).toBeVisible();
    await expect(page.getByText("Embed this figure")).toHaveCount(0);
  }
});
