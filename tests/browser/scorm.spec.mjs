// The SCORM 1.2 package, with scorm-again as the course site.
import { readFileSync } from "node:fs";
import { strFromU8, unzipSync } from "fflate";
import { api, box, button, cell, enter, expect, openScenario, preset, saved, test } from "./support.mjs";

const tax = (scope) => cell(scope, "The leader’s variables", "t, Value");

async function downloadPackage(page, site, scenario) {
  await openScenario(page, site, scenario);
  await button(page, "Share").click();
  const files = unzipSync((await saved(page, button(page, "Download for a course site"))).bytes);
  return Object.fromEntries(Object.entries(files).map(([name, bytes]) => [name, strFromU8(bytes)]));
}

/** The package is two frames down, as course sites have it. `window.refused` holds the calls that broke the standard. */
async function launch(page, course, files, cmi = {}) {
  course.add("/sco/index.html", files["index.html"]);
  course.add("/scorm12.js", readFileSync("node_modules/scorm-again/dist/scorm12.min.js"));
  course.add("/player.html", '<iframe src="/sco/index.html" width="1200" height="800"></iframe>');
  const setUp = (cmi) => {
    window.API = new window.Scorm12API({ logLevel: 5 });
    window.API.loadFromJSON(cmi);
    window.refused = [];
    for (const name of ["LMSInitialize", "LMSGetValue", "LMSSetValue", "LMSCommit", "LMSFinish"]) {
      const call = window.API[name].bind(window.API);
      window.API[name] = (...inputs) => {
        const output = call(...inputs);
        if (window.API.LMSGetLastError() !== "0" || inputs.some((input) => typeof input !== "string"))
          window.refused.push([name, ...inputs]);
        return output;
      };
    }
  };
  await page.goto(
    course.add(
      "/site.html",
      `<script src="/scorm12.js"></script><script>(${setUp})(${JSON.stringify(cmi)})</script><iframe src="/player.html" width="1260" height="850"></iframe>`,
    ),
  );
  return page.frameLocator("iframe").frameLocator("iframe");
}

const record = (page) => page.evaluate(() => JSON.parse(JSON.stringify(window.API.cmi)));

async function leave(page) {
  await page.evaluate(() => Object.assign(document.querySelector("iframe"), { src: "about:blank" }));
  await expect.poll(() => page.evaluate(() => window.API.isTerminated())).toBe(true);
  expect(await page.evaluate(() => window.refused)).toEqual([]);
  return record(page);
}

test("the package reports the score and completion, and resumes the attempt", { tag: "@core" }, async ({
  page,
  site,
  course,
}) => {
  const files = await downloadPackage(page, site, {
    ...preset("cournot-tax"),
    view: { exercise: true, hide: ["check", "reveal"] },
  });
  const first = await launch(page, course, files);
  await enter(tax(first), "15");
  expect((await record(page)).core.lesson_status).toBe("incomplete");
  await button(first, "Hand in").click();
  await expect(first.getByText("Handed in: t = 15.")).toBeVisible();
  await expect(first.locator(".grade")).toHaveCount(0);
  const { core, suspend_data } = await leave(page);
  expect(core).toMatchObject({
    lesson_status: "completed",
    exit: "suspend",
    score: { raw: "55.56", min: "0", max: "100" },
  });

  const second = await launch(page, course, files, { suspend_data, core: { lesson_status: core.lesson_status } });
  await expect(tax(second)).toHaveValue("15");
  await enter(tax(second), "20");
  await expect(second.getByText("Handed in: t = 15. Your changes since then are not.")).toBeVisible();
  expect((await leave(page)).core.lesson_status).toBe("completed");
  await expect(tax(await launch(page, course, files, { core: { student_id: "another" } }))).toHaveValue("0");
});

test("an attempt that is too long for the site's 4,096 characters resumes from the browser", async ({
  page,
  site,
  course,
}) => {
  const table = Array.from({ length: 33 }, (_, i) => Array.from({ length: 33 }, (_, j) => (i * j) % 3));
  const game = { kind: "subsidy", payoffs: [table, table], rationality: 0.1, budget: 1 };
  const files = await downloadPackage(page, site, { version: 1, game, view: { exercise: true } });
  const subsidy = (scope) => cell(scope, "Subsidies to Follower 1 and Follower 2", "Follower 1 at Action 1, Action 1");
  await enter(subsidy(await launch(page, course, files)), "2");
  expect((await leave(page)).suspend_data).toBe("");
  await expect(subsidy(await launch(page, course, files))).toHaveValue("2");
});

test("the manifest is as the standard asks, whatever the title, and the page works with no site around it", async ({
  page,
  site,
  course,
}) => {
  const title = `<Tax> & "more" ${"é".repeat(300)}`;
  const files = await downloadPackage(page, site, { ...preset("cournot-tax"), title, view: { exercise: true } });
  const manifest = await page.evaluate((text) => {
    const root = new DOMParser().parseFromString(text, "application/xml").documentElement;
    const one = (name) => root.querySelector(name);
    return {
      namespace: root.namespaceURI,
      parts: [...root.children].map(({ localName }) => localName),
      schema: [one("schema").textContent, one("schemaversion").textContent],
      linked: [
        one("organizations").getAttribute("default") === one("organization").getAttribute("identifier"),
        one("item").getAttribute("identifierref") === one("resource").getAttribute("identifier"),
      ],
      kind: [
        one("resource").getAttribute("type"),
        one("resource").getAttributeNS("http://www.adlnet.org/xsd/adlcp_rootv1p2", "scormtype"),
      ],
      files: [one("resource").getAttribute("href"), one("file").getAttribute("href")],
      title: one("item title").textContent,
    };
  }, files["imsmanifest.xml"]);
  expect(manifest).toEqual({
    namespace: "http://www.imsproject.org/xsd/imscp_rootv1p1p2",
    parts: ["metadata", "organizations", "resources"],
    schema: ["ADL SCORM", "1.2"],
    linked: [true, true],
    kind: ["webcontent", "sco"],
    files: ["index.html", "index.html"],
    title: title.slice(0, 200),
  });
  await page.goto(course.add("/plain.html", files["index.html"]));
  await enter(tax(page), "45");
  await button(page, "Check my answer").click();
  await expect(page.locator(".grade")).toContainText("100%");
  await expect(box(page, "Text to hand in")).toBeVisible();
});

/** As Moodle: it sends only what has changed, counts that as sent at once, and claims success offline. */
function moodle(stored) {
  const [values, sent] = [{ ...stored }, { ...stored }];
  Object.assign(window, { server: { ...stored }, failures: 0 });
  const commit = () => {
    const changed = Object.entries(values).filter(([name, value]) => sent[name] !== value);
    Object.assign(sent, values);
    if (changed.length === 0 || !navigator.onLine) return "true";
    if (window.failures-- > 0) return "false";
    Object.assign(window.server, Object.fromEntries(changed));
    return "true";
  };
  window.API = {
    LMSInitialize: () => "true",
    LMSGetValue: (name) => values[name] ?? "",
    LMSSetValue: (name, value) => String(Reflect.set(values, name, value)),
    LMSCommit: commit,
    LMSFinish: commit,
  };
}

async function launchInMoodle(page, course, files, stored = { "cmi.core.lesson_status": "not attempted" }) {
  course.add("/sco/index.html", files["index.html"]);
  const frame = '<iframe src="/sco/index.html" width="1260" height="850"></iframe>';
  await page.goto(course.add("/moodle.html", `<script>(${moodle})(${JSON.stringify(stored)})</script>${frame}`));
  return page.frameLocator("iframe");
}

const server = (page) => page.evaluate(() => window.server);

async function grade(page) {
  const values = await server(page);
  return [values["cmi.core.score.raw"], values["cmi.core.lesson_status"]];
}

test("only Hand in reports, and a review changes nothing", async ({ page, site, course }) => {
  const files = await downloadPackage(page, site, { ...preset("cournot-tax"), view: { exercise: true } });
  const lab = await launchInMoodle(page, course, files);
  await enter(tax(lab), "15");
  await button(lab, "Hand in").click();
  await expect(lab.getByText("Handed in: t = 15. It scored 55.56%.")).toBeVisible();
  await enter(tax(lab), "0");
  await button(lab, "Check my answer").click();
  await expect(lab.locator(".grade")).toContainText("0%");
  await expect.poll(async () => (await server(page))["cmi.suspend_data"]).toContain('{"start":[0]');
  expect(await grade(page)).toEqual(["55.56", "completed"]);

  const stored = { ...(await server(page)), "cmi.core.lesson_mode": "review", "cmi.core.credit": "no-credit" };
  const review = await launchInMoodle(page, course, files, stored);
  await expect(review.getByText(/Handed in: t = 15.*viewing only/s)).toBeVisible();
  await enter(tax(review), "45");
  await button(review, "Check my answer").click();
  await expect(review.locator(".grade")).toContainText("100%");
  await expect(button(review, "Hand in")).toHaveCount(0);
  await page.evaluate(() => window.API.LMSFinish(""));
  expect(await server(page)).toEqual(stored);
});

test("“Handed in” is said only once the server has the score", async ({ page, context, site, course }) => {
  const files = await downloadPackage(page, site, { ...preset("cournot-tax"), view: { exercise: true } });
  const lab = await launchInMoodle(page, course, files);
  await enter(tax(lab), "45");
  await expect.poll(async () => (await server(page))["cmi.suspend_data"]).toContain("45");
  await context.setOffline(true);
  await button(lab, "Hand in").click();
  await expect(lab.getByText("because you are offline")).toBeVisible();
  await context.setOffline(false);
  await page.evaluate(() => Object.assign(window, { failures: 99 }));
  await button(lab, "Hand in").click();
  await expect(lab.getByText("did not take this attempt")).toBeVisible();
  await expect(lab.getByText("Nothing is handed in yet.")).toBeVisible();
  expect(await grade(page)).toEqual([undefined, "incomplete"]);
  await page.evaluate(() => Object.assign(window, { failures: 0 }));
  await button(lab, "Hand in").click();
  await expect(lab.getByText("Handed in: t = 45.")).toBeVisible();
  expect(await grade(page)).toEqual(["100", "completed"]);
  expect((await server(page))["cmi.suspend_data"]).toContain('"handedIn":{"start":[45]}');
});

test("a student's numbers come from the site's id", async ({ page, site, course }) => {
  const view = {
    exercise: true,
    vary: { a: { from: 100, to: 200, step: 1 } },
    questions: [{ ask: "t?", answer: "t" }],
  };
  const files = await downloadPackage(page, site, { ...preset("cournot-tax"), view });
  const lab = await launchInMoodle(page, course, files, { "cmi.core.student_id": "s17" });
  const { a, c } = api.variant({ ...preset("cournot-tax"), view }, "s17").game.parameters;
  await box(lab, "Answer to question 1").fill(String((a - c) / 2));
  await button(lab, "Hand in").click();
  await expect.poll(() => grade(page)).toEqual(["100", "completed"]);
});
