import { readdirSync, statSync } from "node:fs";
import { join } from "node:path";
import type { Bench } from "./bench.ts";
import { debian, need } from "./needs.ts";
import { Daemon } from "./process.ts";

export interface Series {
  readonly metric: Readonly<Record<string, string>>;
  readonly value: readonly [time: number, value: string];
}

/** A server with no targets of its own, which takes remote write. */
export class Prometheus extends Daemon {
  private constructor(
    config: string,
    private readonly folder: string,
  ) {
    const web = ["--web.listen-address=127.0.0.1:0", "--web.enable-remote-write-receiver", "--web.enable-admin-api"];
    super(["prometheus", `--config.file=${config}`, `--storage.tsdb.path=${folder}`, ...web]);
  }

  static async start(bench: Bench): Promise<Prometheus> {
    need(debian("prometheus"));
    const server = new Prometheus(bench.scratchFile("prometheus.yml", "{}"), bench.scratchPath("data"));
    await server.logs("Server is ready");
    return server;
  }

  get writeUrl(): string {
    return this.url("write");
  }

  async query(query: string): Promise<Series[]> {
    return (await this.post(`query?${new URLSearchParams({ query })}`)).result;
  }

  async value(query: string): Promise<number> {
    const [series] = await this.query(query);
    if (!series) throw new Error(`Prometheus has nothing for ${query}`);
    return Number(series.value[1]);
  }

  /** Has it write all that it holds as a block, and gives the size of the block's samples and of its index. */
  async blockBytes(): Promise<{ chunks: number; index: number }> {
    const snapshot = join(this.folder, "snapshots", (await this.post("admin/tsdb/snapshot")).name);
    const size = (file: string): number =>
      readdirSync(snapshot).reduce((sum, block) => sum + statSync(join(snapshot, block, file)).size, 0);
    return { chunks: size("chunks/000001"), index: size("index") };
  }

  private url(path: string): string {
    return `http://${/msg="Listening on" address=(\S+)/.exec(this.log)?.[1]}/api/v1/${path}`;
  }

  private async post(path: string): Promise<{ result: Series[]; name: string }> {
    const text = await (await fetch(this.url(path), { method: "POST" })).text();
    const { data } = JSON.parse(text);
    if (!data) throw new Error(`Prometheus refused ${path}: ${text}`);
    return data;
  }
}
