import { createHash } from "node:crypto";
import { readFile } from "node:fs/promises";
import type { FastifyInstance } from "fastify";
import { installedPath } from "../../installation.ts";

/** What scripts/build-page.js writes, with the type of each. */
const FILES = {
  "index.html": "text/html; charset=utf-8",
  "page.js": "text/javascript; charset=utf-8",
  "page.css": "text/css; charset=utf-8",
  "icon.svg": "image/svg+xml",
  "licences.txt": "text/plain; charset=utf-8",
};

/** They hold nothing about the probe or its traffic, and so need no token. */
export function addPageFiles(app: FastifyInstance): void {
  for (const [name, type] of Object.entries(FILES)) {
    let file: { readonly body: Buffer; readonly tag: string } | undefined;
    app.get(name === "index.html" ? "/" : `/${name}`, async (request, reply) => {
      if (!file) {
        const body = await readFile(installedPath(`dist/page/${name}`));
        file = { body, tag: `"${createHash("sha256").update(body).digest("base64url")}"` };
      }
      reply.type(type).header("cache-control", "no-cache").header("etag", file.tag);
      return request.headers["if-none-match"] === file.tag ? reply.code(304).send() : file.body;
    });
  }
}
