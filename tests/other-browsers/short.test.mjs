// The three uses, briefly, in the browsers that the other tests leave out.
import assert from "node:assert/strict";
import { mkdtempSync, rmSync, writeFileSync } from "node:fs";
import { tmpdir } from "node:os";
import { join } from "node:path";
import { after, before, describe, test } from "node:test";
import { pathToFileURL } from "node:url";
import { Key } from "selenium-webdriver";
import { toLink } from "../../node/solver.mjs";
import { preset } from "../examples.mjs";
import { startServer } from "../server.mjs";
import { BROWSERS, launch } from "./browsers.mjs";

/** Runs in the page: the first element in the playground that is on show, fits the selector and has the text. */
function shown(selector, text) {
  const all = document.querySelector("stackelberg-playground")?.shadowRoot?.querySelectorAll(selector) ?? [];
  return [...all].find((each) => each.checkVisibility() && each.textContent.includes(text));
}

/** Runs in the page: whether a canvas has more than a few colours. */
function isDrawn(canvas) {
  const { data } = canvas.getContext("2d").getImageData(0, 0, canvas.width, canvas.height);
  return new Set(new Uint32Array(data.buffer)).size > 20;
}

for (const [name, browser] of Object.entries(BROWSERS))
  describe(name, () => {
    let [driver, quit, site] = [];
    before(async () => {
      site = await startServer();
      [driver, quit] = await launch(browser);
    });
    after(async () => {
      site.close();
      await quit?.();
    });

    const until = (condition, what) => driver.wait(condition, 30_000, `${name} never showed ${what}`);
    const find = (selector, text = "") =>
      until(() => driver.executeScript(shown, selector, text), `${selector} ${text}`);
    const press = async (text, within = "") => (await find(`${within} button`, text)).click();
    const drawn = () => until(async () => driver.executeScript(isDrawn, await find("canvas")), "a picture");

    async function type(selector, text) {
      const field = await find(selector);
      await driver.executeScript((box) => [box.focus(), box.select()], field);
      await field.sendKeys(text, Key.ENTER);
    }

    async function open(address) {
      await driver.get("about:blank");
      await driver.get(address);
    }

    test("each lab of the site solves and draws", async () => {
      await open(site.url);
      for (const [lab, sentence] of [
        ["Which equilibrium?", "earns 5.67"],
        ["Commitment", "7/2"],
        ["Patrols", "−1.37"],
        ["Your game", "earns"],
        ["Flow", "%"],
        ["Insurance", "profit"],
        ["Subsidies", "from 5.46 to 10.3"],
      ]) {
        await press(lab, "nav");
        await find(".verdict", sentence);
        await drawn();
      }
    });

    test("an edit is solved, kept over a reload, and magnified by Present", async () => {
      await open(`${site.url}#${toLink(preset("duopoly"))}`);
      await type("sp-number input[type=text]", "72");
      await find(".verdict", "q1 = 24 and earns 288");
      await until(async () => (await driver.executeScript(() => localStorage.length)) > 0, "a stored game");
      await driver.navigate().refresh();
      await find(".verdict", "q1 = 24 and earns 288");
      await press("Present");
      const zoom = async () =>
        driver.executeScript((card) => getComputedStyle(card).zoom, await find(".presenting .game > .card"));
      await until(async () => (await zoom()) > 1, "a larger game");
      await (await find(".leave")).click();
    });

    test("a figure on another page follows its slider", async () => {
      const figure = '<stackelberg-playground example="duopoly" figure sliders="a" caption="It makes {q1}.">';
      await open(
        site.add("/notes.html", `<!doctype html><script src="${site.url}stackelberg-playground.js"></script>${figure}`),
      );
      await find(".caption", "It makes 48.");
      await drawn();
      await type("sp-number input[type=text]", "72");
      await find(".caption", "It makes 24.");
    });

    test("an exercise is downloaded as a page, answered from the disk, and marked", async (context) => {
      const folder = mkdtempSync(join(tmpdir(), "downloaded-"));
      context.after(() => rmSync(folder, { recursive: true }));
      await open(`${site.url}#${toLink(preset("cournot-tax"))}`);
      await press("Share");
      await (await find("dialog label", "Exercise: students answer")).click();
      // WebDriver cannot see a download, so the file is taken on its way there.
      await driver.executeScript(() => {
        const address = URL.createObjectURL;
        URL.createObjectURL = (file) => {
          if (!file.type.includes("javascript"))
            file.text().then((text) => Object.assign(window, { downloaded: text }));
          return address(file);
        };
        HTMLAnchorElement.prototype.click = () => undefined;
      });
      await press("Download as a page", "dialog");
      writeFileSync(
        join(folder, "page.html"),
        await until(() => driver.executeScript(() => window.downloaded), "a file"),
      );

      const { href } = pathToFileURL(join(folder, "page.html"));
      await open(href);
      await type("input[aria-label='t, Value']", "15");
      await type(".hand-in input", "Ann");
      const handIn = await until(async () => (await find(".hand-in [readonly]")).getAttribute("value"), "a hand-in");
      await open(`${href}?mark`);
      await type(".marking textarea", handIn);
      assert.match(
        await (await find(".marking tbody tr", "%")).getAttribute("textContent"),
        /Ann\s*t = 15\s*yes\s*56%/,
      );
    });
  });
