// Firefox and WebKit as the system has them, through WebDriver. Playwright drives only its own builds of them.
import { spawn } from "node:child_process";
import { once } from "node:events";
import { createServer } from "node:net";
import { Builder } from "selenium-webdriver";
import { waitForServer } from "selenium-webdriver/http/util.js";

export const BROWSERS = {
  Firefox: {
    command: "geckodriver",
    capabilities: { browserName: "firefox", "moz:firefoxOptions": { args: ["-headless"] } },
  },
  WebKit: { command: "WebKitWebDriver", capabilities: { browserName: "MiniBrowser" } },
};

async function freePort() {
  const server = createServer().listen(0, "127.0.0.1");
  await once(server, "listening");
  const { port } = server.address();
  await once(server.close(), "close");
  return port;
}

/** Gives the browser's driver, and a function that ends both. */
export async function launch({ command, capabilities }) {
  const port = await freePort();
  const service = spawn(command, [`--port=${port}`], { stdio: "ignore" });
  await once(service, "spawn");
  try {
    await waitForServer(`http://127.0.0.1:${port}`, 30_000);
    const driver = await new Builder().usingServer(`http://127.0.0.1:${port}`).withCapabilities(capabilities).build();
    await driver.manage().window().setRect({ width: 1360, height: 1000 });
    return [driver, () => driver.quit().finally(() => service.kill())];
  } catch (error) {
    service.kill();
    throw error;
  }
}
