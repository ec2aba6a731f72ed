// A browser writes a download straight to disk only if it is a plain link, and a link cannot carry the token in a header.
// So a request with the token opens the file, and gets an unguessable link that works once.
import { randomBytes } from "node:crypto";
import type { FastifyInstance, FastifyReply } from "fastify";
import type { PacketFile } from "../../engine/dataset/outputs.ts";
import { Problem } from "../../engine/dataset/problem.ts";

const LINK_LIFE_MS = 10_000;

export function asAttachment(reply: FastifyReply, filename: string): FastifyReply {
  return reply.type("application/x-pcapng").header("content-disposition", `attachment; filename="${filename}"`);
}

/** A file that waits here counts against its route's limit on downloads, which bounds their number. */
export class DownloadLinks {
  private readonly waiting = new Map<string, PacketFile>();

  /** The link is relative to the page. */
  offer(file: PacketFile): { link: string; filename: string } {
    const id = randomBytes(16).toString("hex");
    const withdraw = (): void => {
      if (this.waiting.delete(id)) file.stream.destroy();
    };
    this.waiting.set(id, file);
    file.stream.on("error", withdraw);
    setTimeout(withdraw, LINK_LIFE_MS).unref();
    return { link: `downloads/${id}`, filename: file.filename };
  }

  /** Outside the routes that need the token. */
  addRoute(app: FastifyInstance): void {
    app.get<{ Params: { id: string } }>("/downloads/:id", { exposeHeadRoute: false }, async ({ params }, reply) => {
      const file = this.waiting.get(params.id);
      if (!file) throw new Problem(404, "this link has been used, or has expired (ask for the packets again)");
      this.waiting.delete(params.id);
      asAttachment(reply, file.filename);
      return file.stream;
    });
  }
}
