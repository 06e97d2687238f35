#!/usr/bin/env node
// Serves the playground on this computer only: `stackelberg-playground [--port N]`.
import { readdirSync, readFileSync } from "node:fs";
import { createServer } from "node:http";
import { extname } from "node:path";
import { parseArgs } from "node:util";

const USAGE = "Usage: stackelberg-playground [--port N]   (N from 0 to 65535; the default is 8080, or any free port)";
const TYPES = { ".html": "text/html", ".js": "text/javascript", ".txt": "text/plain" };
const site = new URL("../dist/", import.meta.url);

/** @type {(message: string) => never} */
function fail(message) {
  console.error(message);
  process.exit(1);
}

/** @type {() => { port?: string, help?: boolean }} */
function options() {
  try {
    return parseArgs({ options: { port: { type: "string", short: "p" }, help: { type: "boolean", short: "h" } } })
      .values;
  } catch (error) {
    fail(`${error.message}\n${USAGE}`);
  }
}

const { port = process.env.PORT, help } = options();
if (help) {
  console.log(USAGE);
  process.exit(0);
}
if (port !== undefined && !(/^\d+$/.test(port) && Number(port) < 65536)) fail(`"${port}" is not a port.\n${USAGE}`);

const server = createServer((request, response) => {
  const name = request.url.split("?")[0].slice(1) || "index.html";
  if (!TYPES[extname(name)] || !readdirSync(site).includes(name)) return response.writeHead(404).end("Not found");
  response.writeHead(200, { "content-type": `${TYPES[extname(name)]}; charset=utf-8`, "cache-control": "no-cache" });
  response.end(readFileSync(new URL(name, site)));
});
server.on("error", (error) => {
  if (error.code === "EADDRINUSE" && port === undefined) server.listen(0, "127.0.0.1");
  else fail(`Could not serve on port ${port}: ${error.message}`);
});
server.on("listening", () => console.log(`Stackelberg Playground is at http://localhost:${server.address().port}/`));
server.listen(Number(port ?? 8080), "127.0.0.1");
