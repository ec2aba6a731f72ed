// How long a GET takes while the page is loaded for the first time, and then asks the archive without pause.
import { setTimeout as sleep } from "node:timers/promises";
import type { Bench } from "../bench.ts";
import { oidOf } from "../check.ts";
import { freePort } from "../process.ts";
import { percentile } from "../statistics.ts";
import { timeGets } from "../timed-gets.ts";
import { writeCampusDay } from "./archive-data.ts";

const RECORDS = 2_000_000;
const QUESTIONS = ["series?by=application", "sums?by=host&limit=10", "servers", "records"];

export async function pageLatency(bench: Bench): Promise<void> {
  const [folder, http] = [bench.scratchPath("archive"), `127.0.0.1:${await freePort()}`];
  await writeCampusDay(folder, bench.size(RECORDS), bench.scratchPath("batch.tsv"));
  const get = async (path: string): Promise<string> => {
    const response = await fetch(new URL(path, `http://${http}/`));
    if (!response.ok) throw new Error(`${path}: ${await response.text()}`);
    return response.text();
  };
  let [isOver, answers] = [false, 0];
  const browse = async (): Promise<void> => {
    await sleep(500);
    const files = [...(await get("/")).matchAll(/(?:src|href)="([^"#]+)"/g)].map(([, path]) => path);
    await Promise.all([...files, "api/v1/probe", "api/v1/datasets"].map(get));
    for (; !isOver; answers++) await get(`api/v1/archive/${QUESTIONS[answers % QUESTIONS.length]}`);
  };
  const probe = await bench.startProbe(["-r", "-", "--archive", folder, "--http", http]);
  await probe.during(async () => {
    const timed = timeGets(probe.port, [oidOf("etherStatsPkts.1")], bench.size(20, 5)).finally(() => {
      isOver = true;
    });
    const [[times]] = await Promise.all([timed, browse()]);
    if (answers < QUESTIONS.length) throw new Error(`only ${answers} queries were answered during the measurement`);
    bench.report({
      measure: "99th percentile of a GET, while the page is first loaded and the archive is queried",
      values: [percentile(times, 0.99)],
      unit: "ms",
      detail: `at most ${percentile(times, 1).toFixed(0)} ms; ${answers} queries`,
      required: 20,
      goal: 5,
    });
  });
}
