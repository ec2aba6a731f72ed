// The soak's HTTP client. A request that fails throws.
import { setTimeout as sleep } from "node:timers/promises";

export const HTTP_ADDRESS = "127.0.0.1:8161";
export const TOKEN = "a-token-for-the-soak";

const PACKET_BLOCK = 6;
const PAGES = ["probe", "alarms", "events", "captures", "sources/1/history", "archive", "recording"];
const QUERIES = [
  ...["sums?by=host", "records?from=1m", "series?by=application", "servers", "sums?by=service&format=csv"],
  ...["link", "totals", "coverage", "events"],
];
/** The steady conversation, and all of the last seconds. */
const DOWNLOADS = ["host=11.0.0.1", "from=20s&port=443"];

async function get(path: string): Promise<Response> {
  const response = await fetch(`http://${HTTP_ADDRESS}${path}`, { headers: { authorization: `Bearer ${TOKEN}` } });
  if (!response.ok) throw new Error(`${path} gave ${response.status}: ${await response.text()}`);
  return response;
}

export async function api<Answer>(path: string): Promise<Answer> {
  return (await get(`/api/v1/${path}`)).json();
}

/** How many frames a download from the recording has. */
export async function recordedFrames(conditions: string): Promise<number> {
  const file = Buffer.from(await (await get(`/api/v1/recording/pcapng?${conditions}`)).arrayBuffer());
  let frames = 0;
  for (let at = 0; at < file.length; ) {
    const [type, length] = [file.readUInt32LE(at), file.readUInt32LE(at + 4)];
    if (length === 0 || file.readUInt32LE(at + length - 4) !== length) throw new Error("a download has a broken block");
    if (type === PACKET_BLOCK) frames++;
    at += length;
  }
  return frames;
}

export class Pollers {
  pages = 0;
  queries = 0;
  killedQueries = 0;
  downloads = 0;
  downloadedFrames = 0;
  private paths: string[] = [];

  async readPage(): Promise<void> {
    if (this.paths.length === 0) {
      const { rows } = await api<{ rows: { name: string; medium: string }[] }>("datasets");
      // Source 1 is Ethernet, and source 2 is ATM.
      const lists = rows.map(({ name, medium }) => `sources/${medium === "atm" ? 2 : 1}/${name}`);
      const pages = ["/", ...[...PAGES, ...lists].map((path) => `/api/v1/${path}`)];
      this.paths = pages.flatMap((page, place) => (place % 4 === 0 ? ["/metrics", page] : page));
    }
    await (await get(this.paths[this.pages++ % this.paths.length])).text();
    await sleep(600);
  }

  async queryArchive(): Promise<void> {
    try {
      await (await get(`/api/v1/archive/${QUERIES[this.queries++ % QUERIES.length]}`)).text();
    } catch (error) {
      if (!String(error).includes("ended with SIGKILL")) throw error;
      this.killedQueries++;
    }
    await sleep(3000);
  }

  async download(): Promise<void> {
    await sleep(10_000);
    this.downloadedFrames += await recordedFrames(DOWNLOADS[this.downloads++ % DOWNLOADS.length]);
  }
}
