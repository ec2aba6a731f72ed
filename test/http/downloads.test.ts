import { expect, test } from "vitest";
import { frame, pcap } from "../support/captures.ts";
import { startProbe } from "../support/command.ts";
import { configFile } from "../support/config.ts";
import { scratchFile, scratchFolder } from "../support/scratch.ts";
import { ask, bearer, TOKEN } from "../support/web.ts";

const FORMULA = '=HYPERLINK("x"),1';

async function served() {
  const frames = Array.from({ length: 60 }, (_, i) => frame(i + 1, 0, 60 + i));
  const rows = { etherStats: [{ index: 7, dataSource: 1, owner: FORMULA }] };
  const files = ["-r", scratchFile(pcap(frames)), "--config", configFile({ rows }), "--record", scratchFolder()];
  const { url } = await startProbe([...files, "--http-token", TOKEN]);
  return { url, api: (path, options = bearer()) => ask(`${url}api/v1/${path}`, options) };
}

test("any rows download as CSV, in which text cannot run as a formula", async () => {
  const { api } = await served();
  const { rows } = (await api("sources/1/hosts?limit=1000")).json;
  const whole = await api("sources/1/hosts?format=csv");
  const lines = [Object.keys(rows[0]), ...rows.map(Object.values)].map((cells) => `${cells.join()}\r\n`);
  expect(rows).toHaveLength(61);
  expect(
    String(whole.body)
      .split("\r\n")
      .map((line) => line.split(",")[0]),
  ).toEqual([...lines, ""].map((line) => line.split(",")[0]));
  expect(String(whole.body)).toContain(lines[0]);
  expect(whole.headers).toMatchObject({
    "content-type": "text/csv; charset=utf-8",
    "content-disposition": 'attachment; filename="hosts.csv"',
  });
  expect((await api("sources/1/hosts?format=csv&limit=5")).headers["content-disposition"]).toContain(
    "hosts-partial.csv",
  );
  expect(String((await api("tables/etherStatsTable?format=csv")).body)).toContain(`,"'=HYPERLINK(""x""),1",`);
  for (const path of ["probe?format=csv", "alarms?format=xml", "sources/1/hosts?format=csv&sort=none"]) {
    expect(await api(path), path).toMatchObject({ status: 400, json: { error: expect.any(String) } });
  }
});

test("a link to packets is given only for the token, and works once", async () => {
  const { url, api } = await served();
  expect((await api("recording/pcapng/link", {})).status).toBe(401);
  expect((await api("recording/pcapng/link?port=x")).status).toBe(400);
  const { link, filename } = (await api("recording/pcapng/link")).json;
  const first = await ask(url + link);
  expect(first.headers["content-disposition"]).toContain(filename);
  expect(first.body).toEqual((await api("recording/pcapng")).body);
  expect((await ask(url + link)).status).toBe(404);
});
