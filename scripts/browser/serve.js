import { readFile } from "node:fs/promises";
import { createServer } from "node:http";
import { extname, join, normalize } from "node:path";

const types = { ".html": "text/html", ".js": "text/javascript", ".css": "text/css", ".svg": "image/svg+xml" };

/**
 * Serves a folder on a free loopback port, as a CDN would. `pages` holds further responses by path.
 * @param {string} folder
 * @returns {Promise<{ origin: string, pages: Map<string, { body: string, headers?: object }>, close: () => void }>}
 */
export async function serve(folder) {
  const pages = new Map();
  const server = createServer(async (request, response) => {
    const path = new URL(request.url, "http://localhost").pathname.replace(/\/$/, "/index.html");
    const page = pages.get(path);
    const body = page?.body ?? (await readFile(join(folder, normalize(path))).catch(() => undefined));
    response.writeHead(body !== undefined ? 200 : path === "/favicon.ico" ? 204 : 404, {
      "content-type": `${types[extname(path)] ?? "application/octet-stream"}; charset=utf-8`,
      "access-control-allow-origin": "*",
      ...page?.headers,
    });
    response.end(body);
  });
  await new Promise((resolve) => server.listen(0, "127.0.0.1", resolve));
  return {
    origin: `http://127.0.0.1:${server.address().port}`,
    pages,
    close: () => server.close().closeAllConnections(),
  };
}
