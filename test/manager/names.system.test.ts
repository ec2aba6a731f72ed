import { expect, test } from "vitest";
import { pcap } from "../support/captures.ts";
import { runCommand, startProbe } from "../support/command.ts";
import { officeFrames } from "../support/office-capture.ts";
import { scratchFile } from "../support/scratch.ts";
import { runClient } from "./client-process.ts";

async function office() {
  const file = scratchFile(pcap(officeFrames(3000)));
  const probe = await startProbe(["-r", file]);
  const client = (command, ...rest) => runClient([command, `127.0.0.1:${probe.port}`, ...rest]);
  return { file, client };
}

test("top names hosts and their vendors, and ranks applications and services as `flows` counts them", async () => {
  const { file, client } = await office();
  const top = (...flags) => client("top", "--count", "1", "--interval", "1", "-n", "100", ...flags);
  const [macs, ips, applications, services] = await Promise.all(
    ["mac", "ip", "application", "service"].map(async (of) => JSON.parse((await top("--of", of, "--json")).stdout)),
  );
  expect(macs.hosts).toContainEqual(
    expect.objectContaining({ name: "reception-pc", vendor: expect.stringMatching(/^Dell/) }),
  );
  expect(ips.hosts[0]).toMatchObject({ address: "198.51.100.30", name: "rr1.googlevideo.com", vendor: null });

  const flows = runCommand(["flows", file, "--format", "json"])
    .stdout.trim()
    .split("\n")
    .map((line) => JSON.parse(line));
  for (const [field, ranked] of [
    ["application", applications.applications],
    ["service", services.services],
  ]) {
    const octets = {};
    for (const flow of flows) {
      const name = flow[field] ?? "unknown";
      octets[name] = (octets[name] ?? 0) + flow.clientOctets + flow.serverOctets;
    }
    expect(Object.fromEntries(ranked.map(({ name, count }) => [name, count]))).toEqual(octets);
  }
  expect(await top("--of", "ip", "--by", "errors")).toMatchObject({
    status: 2,
    stderr: expect.stringContaining("one of out-octets"),
  });
});

test("show has protocols by name and times as times, except in JSON and CSV", async () => {
  const { client } = await office();
  const show = async (...flags) =>
    (await client("show", "nlHost", "--columns", "CreateTime", "--limit", "1", ...flags)).stdout;
  const [text, json, csv] = await Promise.all([show(), show("--json"), show("--csv")]);
  expect(text).toMatch(/ \S*ip +10\.0\.10\.5 +\+00:00:0\d\.\d\d\n$/);
  expect(JSON.parse(json)).toMatchObject([
    { protocolDirLocalIndex: expect.any(Number), nlHostCreateTime: expect.any(Number) },
  ]);
  expect(csv).toMatch(/,\d+,10\.0\.10\.5,\d+\r\n$/);
});
