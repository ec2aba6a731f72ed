import { readdirSync, writeFileSync } from "node:fs";
import { join } from "node:path";
import { expect, test } from "vitest";
import { frame, pcap } from "../support/captures.ts";
import { runCommand, startProbe } from "../support/command.ts";
import { configFile } from "../support/config.ts";
import { scratchFile, scratchFolder } from "../support/scratch.ts";
import { describeWith } from "../support/suite.ts";
import { loopbackSocket } from "../support/udp.ts";

const many = (count, row) => Array.from({ length: count }, (_, i) => ({ index: i + 1, ...row }));
const capture = () => scratchFile(pcap([frame(1, 2)]));
const check = (config) => runCommand(["check-config", configFile(config)]);

test.each([
  ["300 event rows", { rows: { event: many(300, { type: "log" }) } }, /rows\.event: .*256/],
  ["default rows beyond the limit", { maxControlRows: 1 }, /--max-control-rows/],
  ["a budget that holds no table", { memory: "1M" }, /do not fit/],
  ["a value for an interface that is not there", { values: { "ifAlias.7": "x" } }, /values\.ifAlias\.7/],
  ["an ATM port on Ethernet", { rows: { portSel: [{ ifIndex: 1, collectGroup: 1 }] } }, /rows\.portSel/],
  ["a PVC on no source", { pvcs: [{ source: "atm9", vpi: 0, vci: 40 }] }, /atm9/],
  ["an engine ID without a state folder", { snmp: { engineId: "8000000001" } }, /engine ID/],
  ["a missing capture", { sources: [{ file: "absent.pcap" }] }, /cannot read .*absent\.pcap/],
  ["a certificate that is none", { httpCert: "probe.yaml", httpKey: "probe.yaml" }, /its own key, in PEM/],
])("check-config refuses %s, as run does", (_, config, message) => {
  const path = configFile({ sources: [{ file: capture() }], ...config });
  const refusal = { status: expect.toBeOneOf([1, 2]), stdout: "", stderr: expect.stringMatching(message) };
  expect(runCommand(["run", "--config", path, "--listen", "127.0.0.1:0", "--http", "127.0.0.1:0"])).toMatchObject(
    refusal,
  );
  expect(runCommand(["check-config", path])).toMatchObject({ ...refusal, status: 1 });
});

test("check-config refuses one port twice", () => {
  expect(check({ snmp: { listen: ["127.0.0.1:1161", "127.0.0.1:1161"] } }).stderr).toMatch(/cannot listen on both/);
});

test("rows are tried without sources, and for an interface that is not there yet", () => {
  for (const sources of [[], [{ interface: "later0" }], [{ file: "-" }]]) {
    const rows = (count) => ({ etherStats: many(count, { dataSource: 1 }) });
    expect(check({ sources, rows: rows(256) })).toMatchObject({ status: 0, stderr: "" });
    expect(check({ sources, rows: rows(257) })).toMatchObject({ status: 1, stderr: expect.stringMatching(/256/) });
  }
});

test("a file without sources may describe those of the command line", () => {
  const rows = { hostControl: [{ index: 9, dataSource: "eth7" }], portSel: [{ ifIndex: 4, collectGroup: 1 }] };
  expect(check({ values: { "ifAlias.3": "uplink" }, rows })).toMatchObject({ status: 0, stderr: "" });
});

test("a source has the ifIndex that the saved state gives it, and the state is left alone", () => {
  const stateDir = scratchFolder();
  const state = { version: 1, sources: { "interface:eth9": 5 }, entries: {} };
  writeFileSync(join(stateDir, "state.json"), JSON.stringify(state));
  expect(check({ stateDir, sources: [{ interface: "eth9" }], values: { "ifAlias.5": "x" } }).status).toBe(0);
  expect(readdirSync(stateDir)).toEqual(["state.json"]);
});

describeWith(["mounts"], "the service's config file", () => {
  test("is checked with the service's state, and not with that of whoever checks it", () => {
    const stateOf = (ifIndex) => JSON.stringify({ version: 1, sources: { "interface:eth9": ifIndex }, entries: {} });
    const own = scratchFolder();
    writeFileSync(join(own, "state.json"), stateOf(2));
    const config = configFile({ sources: [{ interface: "eth9" }], values: { "ifAlias.5": "x" } });
    const machine = `for each in /etc /var/lib; do mount -t tmpfs tmpfs $each; mkdir $each/rmon-probe; done
      cp ${config} /etc/rmon-probe/config.yaml; echo '${stateOf(5)}' > /var/lib/rmon-probe/state.json; exec "$@"`;
    const prefix = ["unshare", "-m", "sh", "-ec", machine, "sh", "env", `STATE_DIRECTORY=${own}`];
    expect(runCommand(["check-config", "/etc/rmon-probe/config.yaml"], { prefix })).toMatchObject({
      status: 0,
      stderr: "",
    });
    expect(runCommand(["check-config", config], { prefix }).stderr).toMatch(/ifAlias\.5/);
  });
});

test("it passes beside a probe that has the state folder and the port, and sends nothing", async () => {
  const receiver = await loopbackSocket();
  const address = `127.0.0.1:${receiver.address().port}`;
  const base = { stateDir: scratchFolder(), sources: [{ file: capture() }] };
  const { port } = await startProbe(["--config", configFile(base)]);
  const alarm = { variable: "sysUpTime.0", interval: 1, sampleType: "absoluteValue", risingEventIndex: 1 };
  const rows = { event: many(1, { type: "snmptrap" }), alarm: many(1, alarm) };
  const config = {
    ...base,
    snmp: { listen: `127.0.0.1:${port}` },
    trapTo: address,
    sflow: address,
    ipfix: address,
    netflow: address,
    rows,
  };
  expect(check(config)).toMatchObject({ status: 0, stderr: "" });
  const first = new Promise((resolve) => receiver.once("message", resolve));
  receiver.send("last", receiver.address().port, "127.0.0.1");
  expect(String(await first)).toBe("last");
});
