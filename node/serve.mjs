// Serves the playground on this computer only.
import { readdirSync, readFileSync } from "node:fs";
import { createServer } from "node:http";
import { extname } from "node:path";

const TYPES = { ".html": "text/html", ".js": "text/javascript", ".txt": "text/plain" };
const site = new URL("../dist/", import.meta.url);

/**
 * Rejects if it cannot serve, and otherwise goes on for good. Without a `port` it takes 8080, or any that is free.
 * @type {(port?: string) => Promise<never>}
 */
export const serve = (port) =>
  new Promise((_, fail) => {
    const server = createServer((request, response) => {
      const name = request.url.split("?")[0].slice(1) || "index.html";
      if (!TYPES[extname(name)] || !readdirSync(site).includes(name)) return response.writeHead(404).end("Not found");
      response.writeHead(200, {
        "content-type": `${TYPES[extname(name)]}; charset=utf-8`,
        "cache-control": "no-cache",
      });
      response.end(readFileSync(new URL(name, site)));
    });
    server.on("error", (error) => {
      if (error.code === "EADDRINUSE" && port === undefined) server.listen(0, "127.0.0.1");
      else fail(new Error(`Could not serve on port ${port}: ${error.message}`));
    });
    server.on("listening", () =>
      console.log(`Stackelberg Playground is at http://localhost:${server.address().port}/`),
    );
    server.listen(Number(port ?? 8080), "127.0.0.1");
  });
