import { createRequire } from "node:module";
import { gzipSync } from "node:zlib";
import { describe, expect, test } from "vitest";
import { installedPath } from "../../src/installation.ts";
import { addressOctets } from "../../src/snmp/wire/endpoint.ts";
import { reportOf, runCommand } from "../support/command.ts";
import { configFile } from "../support/config.ts";
import { timedPcap } from "../support/flows.ts";
import { mmdb } from "../support/mmdb.ts";
import { lookup, namesRig } from "../support/naming.ts";
import { scratchFile, scratchFolder } from "../support/scratch.ts";
import { Connection, EPOCH_US, merged, play } from "../support/tcp.ts";
import { webRig } from "../support/web.ts";

const NOTHING = { asn: null, asName: null, country: null };
const SYSTEM = { autonomous_system_number: 64_496, autonomous_system_organization: "Example Net" };
const EXAMPLE = { asn: 64_496, asName: "Example Net", country: "NL" };

async function withFiles(...files) {
  const { names, warnings } = await namesRig({ options: { geoip: files.map((file) => scratchFile(file, "a.mmdb")) } });
  return { warnings, geoOf: (address) => names.geoOf(addressOctets(address)) };
}

test.each([
  ["MaxMind's and DB-IP's ASN", SYSTEM, { ...EXAMPLE, country: null }],
  ["their country", { country: { iso_code: "NL" }, registered_country: { iso_code: "US" } }, { country: "NL" }],
  ["MaxMind's anycast", { registered_country: { iso_code: "US" } }, { country: "US" }],
  ["their enterprise", { country: { iso_code: "NL" }, traits: SYSTEM }, EXAMPLE],
  ["IPinfo's Lite", { asn: "AS64496", as_name: "Example Net", country: "Netherlands", country_code: "NL" }, EXAMPLE],
  ["IPinfo's ASN", { asn: "AS64496", name: "Example Net", country: "NL" }, EXAMPLE],
  ["IPinfo's country", { country: "NL", country_name: "Netherlands", asn: "" }, { country: "NL" }],
])("%s layout is read for IPv4 and IPv6", async (_, record, expected) => {
  const { geoOf } = await withFiles(mmdb({ "192.0.2.0/24": record, "2001:db8::/32": record }));
  const found = { ...NOTHING, ...expected };
  expect(["192.0.2.255", "192.0.3.0", "2001:db8::1"].map(geoOf)).toEqual([found, NOTHING, found]);
});

test("the first file that has an AS gives it, and likewise a country", async () => {
  const { geoOf } = await withFiles(
    mmdb({ "192.0.2.0/25": SYSTEM }),
    mmdb({ "192.0.2.0/24": { asn: "AS64497", country: "NL" } }),
  );
  expect(["192.0.2.1", "192.0.2.129"].map(geoOf)).toEqual([EXAMPLE, { asn: 64_497, asName: null, country: "NL" }]);
});

test("a local host has neither, and a file of IPv4 says nothing of IPv6", async () => {
  const { geoOf } = await withFiles(mmdb({ "10.0.0.0/8": SYSTEM, "32.0.0.0/8": SYSTEM }, { ip_version: 4 }));
  expect(["10.0.0.1", "32.1.13.184", "2001:db8::1"].map((each) => geoOf(each).asn)).toEqual([null, 64_496, null]);
});

describe("a bad file", () => {
  const good = mmdb({ "192.0.2.0/24": SYSTEM });
  const selfPointer = Buffer.from([0x20, 0]);

  test.each([
    ["empty", Buffer.alloc(0), "is no mmdb file"],
    ["cut short", good.subarray(0, 300), "is cut short"],
    ["cut in its metadata", good.subarray(0, -30), "is damaged"],
    ["without its start", good.subarray(600), "is damaged"],
    ["compressed", gzipSync(good), "unpack it"],
    ["of a later format", mmdb({}, { binary_format_major_version: 3 }), "version 2"],
    ["about something else", mmdb({ "192.0.2.0/24": { connection_type: "Cable" } }), "neither autonomous systems nor"],
    ["a loop of pointers", mmdb({ "192.0.2.0/24": selfPointer }), "is damaged"],
  ])("that is %s is refused by name", async (_, bytes, cause) => {
    await expect(withFiles(bytes)).rejects.toThrow(new RegExp(`GeoIP file .*a.mmdb .*${cause}`));
  });

  test("that is damaged further on costs those hosts, and one warning", async () => {
    const { geoOf, warnings } = await withFiles(
      mmdb({ "192.0.2.0/24": SYSTEM, "203.0.113.0/24": Buffer.from([0, 0]) }),
    );
    expect(["203.0.113.1", "203.0.113.2", "192.0.2.1"].map((each) => geoOf(each).asn)).toEqual([null, null, 64_496]);
    expect(warnings).toEqual([expect.stringContaining("is damaged")]);
  });

  test("that is missing, or a folder, ends a command with one line", () => {
    for (const path of ["/no/such.mmdb", scratchFolder()]) {
      const { status, stderr } = runCommand(["flows", scratchFile(timedPcap([])), "--geoip", path]);
      expect([status, stderr]).toEqual([1, expect.stringMatching(/^.*cannot read the GeoIP file .*\n$/)]);
    }
  });
});

describe("a remote server", () => {
  const NAME = '=Ex,"ample"\x1b[2J';
  const file = () =>
    scratchFile(mmdb({ "2001:db8::9/128": { asn: "AS64496", as_name: NAME, country_code: "NL" } }), "a.mmdb");
  const FRAMES = merged(
    [lookup(0, 1, "a.test", 9, 6)],
    new Connection({ client: 1, server: 9, version: 6, time: EPOCH_US + 1e6 }).open().exchange(20_000).close(),
  );
  const capture = () => scratchFile(timedPcap(FRAMES));
  const SERVER = { serverAsn: 64_496, serverAsName: NAME, serverCountry: "NL" };

  test("is found in the API's lists by its AS and its country", async () => {
    const probe = await webRig({ options: { geoip: [file()] } });
    await probe.services.names.start();
    await play(probe, FRAMES);
    probe.sources[0].end();
    for (const search of ["AS64496", "ample", "nl"]) {
      const rows = async (list) => (await probe.api(`sources/1/${list}?search=${search}`)).rows;
      expect(await rows("ip-hosts")).toMatchObject([{ address: "2001:db8::9", asn: 64_496, country: "NL" }]);
      expect(await rows("names")).toMatchObject([{ name: "a.test", asn: 64_496, country: "NL" }]);
      expect(await rows("servers")).toMatchObject([SERVER]);
      expect(await rows("recent-flows")).toMatchObject([{ ...SERVER, clientAsn: null }]);
    }
  });

  test("has further fields in flows, after the fixed ones and as text", () => {
    const lines = (...options) =>
      runCommand(["flows", capture(), ...options])
        .stdout.trimEnd()
        .split("\n");
    const plain = lines("--format", "csv");
    const more = lines("--format", "csv", "--geoip", file());
    expect(more[0]).toBe(`${plain[0]},clientAsn,clientAsName,clientCountry,serverAsn,serverAsName,serverCountry`);
    const own = plain.findIndex((line) => line.includes("a.test"));
    expect(more[own]).toBe(`${plain[own]},,,,64496,"'=Ex,""ample""\\u{1b}[2J",NL`);
    const config = configFile(`geoip: [${file()}]`);
    expect(lines("--format", "json", "--config", config).map(JSON.parse)).toContainEqual(
      expect.objectContaining(SERVER),
    );
    expect(lines("--geoip", file()).join()).toContain('a.test (AS64496 =Ex,"ample"\\u{1b}[2J, NL)');
  });

  test("has them in the library's records, which lack them without a file", async () => {
    const { readFlows } = createRequire(import.meta.url)(installedPath("dist/library.cjs"));
    const connectionOf = async (options) => {
      for await (const flow of readFlows(capture(), options)) if (flow.protocol === 6) return flow;
    };
    const plain = await connectionOf({});
    expect(plain).not.toHaveProperty("serverAsn");
    const client = { clientAsn: null, clientAsName: null, clientCountry: null };
    expect(await connectionOf({ geoip: [file()] })).toEqual({ ...plain, ...client, ...SERVER });
  });

  test("has them in a report", () => {
    const { ipHosts, flows, servers } = reportOf(capture(), "--geoip", file());
    expect(ipHosts.top).toContainEqual(expect.objectContaining({ name: "a.test", asn: 64_496 }));
    expect([flows.top[0], servers.top[0]]).toMatchObject([SERVER, SERVER]);
    const { stdout } = runCommand(["report", capture(), "--geoip", file()]);
    expect([stdout.includes("\x1b"), stdout.match(/a\.test \(AS64496/g).length]).toEqual([false, 5]);
  });
});
