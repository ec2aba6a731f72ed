import { execFileSync } from "node:child_process";
import { once } from "node:events";
import { writeFileSync } from "node:fs";
import { createServer } from "node:net";
import { dirname, join } from "node:path";
import { expect, onTestFinished, test } from "vitest";
import { frame, pcap, START } from "../support/captures.ts";
import { runCommand, startProbe } from "../support/command.ts";
import { configFile } from "../support/config.ts";
import { namespace } from "../support/namespace.ts";
import { scratchFile } from "../support/scratch.ts";
import { snmpTools } from "../support/snmp-tools.ts";
import { describeWith } from "../support/suite.ts";
import { ask, bearer, certificate, TOKEN } from "../support/web.ts";

const oneFrame = () => ["-r", scratchFile(pcap([frame(1, 2)]))];

test("HTTPS and the token come from files beside the config, and the application is loaded at the first request", async () => {
  const { cert, key } = certificate();
  const config = configFile({ httpCert: "cert.pem", httpKey: "key.pem", httpToken: { file: "token" } });
  for (const [name, text] of Object.entries({ "cert.pem": cert, "key.pem": key, token: `${TOKEN}\n` })) {
    writeFileSync(join(dirname(config), name), text, { mode: 0o600 });
  }
  const probe = await startProbe([...oneFrame(), "--config", config], { prefix: ["env", "NODE_DEBUG=module"] });
  expect(probe.output).toMatch(/^ready: SNMP on 127.0.0.1:\d+\nweb page: https:\/\/127.0.0.1:\d+\/\n$/);
  expect(probe.log).toContain("MODULE");
  expect(probe.log).not.toContain("fastify");

  const trusting = { ca: cert, servername: "localhost" };
  expect((await ask(`${probe.url}api/v1/probe`, trusting)).status).toBe(401);
  const { json } = await ask(`${probe.url}api/v1/probe`, { ...trusting, ...bearer() });
  expect(json.sources).toMatchObject([{ totals: { frames: 1 }, diagnoses: [{ code: "counted" }, {}] }]);
  await expect.poll(() => probe.log).toContain("fastify");
  expect(await probe.stop()).toBe(0);
});

test("what cannot work is refused, with the fix", async () => {
  const holder = createServer().listen(0, "127.0.0.1");
  onTestFinished(() => holder.close());
  await once(holder, "listening");
  const free = ["--http", "127.0.0.1:0"];
  const [cert, key] = [scratchFile(certificate().cert), scratchFile(certificate().key)];
  const cases = [
    [2, ["--http", "0.0.0.0:0"], "is not loopback, so the web page needs a token (give --http-token"],
    [2, ["--http-token", "short"], "16 to 512 ASCII characters"],
    [2, [...free, "--http-cert", cert], "give both --http-cert and --http-key"],
    [1, [...free, "--http-cert", cert, "--http-key", key], "give a certificate and its own key"],
    [1, ["--http", `127.0.0.1:${holder.address().port}`], "address already in use (give another port with --http"],
  ];
  for (const [status, options, fix] of cases) {
    const result = runCommand(["run", ...oneFrame(), "--listen", "127.0.0.1:0", ...options]);
    expect(result).toMatchObject({ status, stdout: "", stderr: expect.stringContaining(fix) });
  }
});

describeWith(["snmp", "tshark"], "a capture buffer over HTTP", () => {
  test("is read by tshark with the frames' own times and lengths, also after a warm boot", async () => {
    const rows = {
      filter: [{ index: 1, channelIndex: 1, pktDataOffset: 11, pktData: "01" }],
      channel: [{ index: 1, ifIndex: 1, dataControl: "on" }],
      bufferControl: [{ index: 1, channelIndex: 1, captureSliceSize: 100 }],
    };
    const entries = [
      [frame(1, 2, 61), 0],
      [frame(2, 1), 1],
      [frame(1, 3, 98), 1.25],
      [frame(1, 4, 1500), 2.000001],
    ];
    const probe = await startProbe([
      "-r",
      scratchFile(pcap(entries)),
      "--config",
      configFile({ rows, httpToken: TOKEN }),
    ]);
    const download = async () => (await ask(`${probe.url}api/v1/captures/1/pcapng`, bearer())).body;
    const file = await download();
    const fields = ["frame.time_epoch", "frame.len", "frame.cap_len", "eth.dst"].flatMap((field) => ["-e", field]);
    const read = execFileSync("tshark", ["-r", scratchFile(file), "-T", "fields", ...fields], { stdio: "pipe" });
    expect(String(read).trim().split("\n")).toEqual([
      `${START / 1e6}.000000000\t61\t61\t02:00:00:00:00:02`,
      `${START / 1e6 + 1}.250000000\t98\t98\t02:00:00:00:00:03`,
      `${START / 1e6 + 2}.000001000\t1500\t100\t02:00:00:00:00:04`,
    ]);

    await snmpTools(probe).set({ "probeResetControl.0": "warmBoot" });
    await expect.poll(() => probe.output.match(/^web page.*/gm)).toEqual(Array(2).fill(`web page: ${probe.url}`));
    expect(await download()).toEqual(file);
  });
});

describeWith(["namespaces"], "the default port", () => {
  test("serves the first probe on a machine; the second warns and goes on, and a report does not ask for it", async () => {
    const { prefix, shell } = namespace();
    const first = await startProbe(oneFrame(), { prefix, http: null });
    const second = await startProbe(oneFrame(), { prefix, http: null });
    expect([first.url, second.url]).toEqual(["http://127.0.0.1:8161/", undefined]);
    await expect
      .poll(() => second.log)
      .toMatch(/warn +cannot serve the web page on 127.0.0.1:8161: address already in use/);
    expect(shell(`${process.execPath} -e 'fetch("${first.url}healthz").then((r) => console.log(r.ok))'`)).toBe(
      "true\n",
    );
    expect(runCommand(["report", oneFrame()[1]], { prefix })).toMatchObject({ status: 0, stderr: "" });
  });
});
