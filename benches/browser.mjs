// Chromium, and a server for it on this computer.
import { createServer } from "node:http";
import { chromium } from "@playwright/test";
import config from "../playwright.config.mjs";

// Isolation lets the page measure its own memory, workers and wasm included.
const ISOLATED = { "cross-origin-opener-policy": "same-origin", "cross-origin-embedder-policy": "require-corp" };

/**
 * `open` waits for the page's first plot, whose time is then `window.firstPlot`.
 * @type {(fileAt: (path: string) => string | Buffer | undefined) => Promise<{
 *   browser: import("@playwright/test").Browser,
 *   open(path?: string): Promise<import("@playwright/test").Page>,
 *   close(): Promise<void>,
 * }>}
 */
export async function isolatedChromium(fileAt) {
  const server = createServer(({ url }, response) => response.writeHead(200, ISOLATED).end(fileAt(url)));
  await new Promise((listening) => server.listen(0, "127.0.0.1", listening));
  const browser = await chromium.launch({
    ...config.use.launchOptions,
    args: ["--enable-blink-features=ForceEagerMeasureMemory"],
  });
  return {
    browser,
    async open(path = "") {
      const page = await browser.newPage({ viewport: config.use.viewport });
      await page.addInitScript(() => {
        const { fillRect } = CanvasRenderingContext2D.prototype;
        CanvasRenderingContext2D.prototype.fillRect = function (...box) {
          window.firstPlot ??= performance.now();
          fillRect.apply(this, box);
        };
      });
      await page.goto(`http://localhost:${server.address().port}/${path}`);
      await page.waitForFunction(() => window.firstPlot);
      return page;
    },
    async close() {
      await browser.close();
      server.close();
    },
  };
}
