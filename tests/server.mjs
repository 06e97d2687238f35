// The built site, on a server of the test's own.
import { existsSync, readFileSync } from "node:fs";
import { createServer } from "node:http";
import { extname } from "node:path";

const TYPES = { ".html": "text/html", ".js": "text/javascript", ".json": "application/json" };
/** The site is served under a sub-path, as on a course's server. */
const SUB_PATH = "/course/week-3/";

/** Serves dist/ and whatever a test puts there with `add`, with no CORS headers. */
export async function startServer() {
  const added = new Map();
  const server = createServer((request, response) => {
    const file = `dist/${request.url.slice(SUB_PATH.length).split("?")[0] || "index.html"}`;
    const built = request.url.startsWith(SUB_PATH) && existsSync(file);
    const { body, headers } = added.get(request.url) ?? (built ? { body: readFileSync(file) } : {});
    const status = body !== undefined ? 200 : request.url === "/favicon.ico" ? 204 : 404;
    response.writeHead(status, { "content-type": TYPES[extname(request.url)] ?? "text/html", ...headers }).end(body);
  });
  await new Promise((listening) => server.listen(0, "127.0.0.1", listening));
  const origin = `http://localhost:${server.address().port}`;
  const add = (path, body, headers) => {
    added.set(path, { body, headers });
    return origin + path;
  };
  const close = () => server.close().closeAllConnections();
  return { origin, url: origin + SUB_PATH, add, close };
}
