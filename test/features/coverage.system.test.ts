// A new table needs a row, made by one of the files in coverage/, or this test fails.
import { execFileSync } from "node:child_process";
import { expect, test } from "vitest";
import { COLLECTIONS } from "../../src/features/catalogue.ts";
import { rig } from "../support/rig.ts";
import { execute, MIB_OPTIONS } from "../support/snmp-tools.ts";
import { describeWith } from "../support/suite.ts";
import { loopbackSocket } from "../support/udp.ts";

/** From the types that snmptranslate finds in mibs/ to those that snmpbulkwalk finds on the wire. */
const WIRE_TYPES = {
  INTEGER: "INTEGER",
  Integer32: "INTEGER",
  EnumVal: "INTEGER",
  Counter: "Counter32",
  Counter64: "Counter64",
  Gauge: "Gauge32",
  Unsigned: "Gauge32",
  TimeTicks: "Timeticks",
  ObjID: "OID",
  String: "Hex-STRING",
  BitString: "Hex-STRING",
  IpAddr: "IpAddress",
  Opaque: "OPAQUE",
};

async function probeWithEveryTable() {
  // The exporter is not started, so it sends nothing.
  const flowExport = { ipfix: [{ address: "127.0.0.1", port: 4739 }] };
  const probe = await rig({ collect: COLLECTIONS, atmCount: 1, flowExport });
  for (const { default: fill } of Object.values(import.meta.glob("./coverage/*.ts", { eager: true })))
    await fill(probe);
  return probe;
}

describeWith(["snmp"], "the objects in mibs/", () => {
  test("are all served, each with its declared type, and nothing else is", async () => {
    const translate = (option) => execFileSync("snmptranslate", [...MIB_OPTIONS, option], { encoding: "utf8" });
    const declared = new Map(
      [...translate("-Tp").matchAll(/\+-- [C-]R[W-][N-] (\w+) +(\w+)\(/g)].map(([, type, name]) => [
        name,
        WIRE_TYPES[type],
      ]),
    );
    const nameAt = new Map([...translate("-Tz").matchAll(/"(\S+)"\s+"([\d.]+)"/g)].map(([, name, oid]) => [oid, name]));

    const { agent } = await probeWithEveryTable();
    const socket = await loopbackSocket();
    socket.on("message", (datagram, { port }) =>
      agent.receive(datagram, "", (reply) => socket.send(reply, port, "127.0.0.1")),
    );
    const { stdout } = await execute([
      "snmpbulkwalk",
      "-v2c",
      "-cprivate",
      "-m",
      "",
      "-Onx",
      `127.0.0.1:${socket.address().port}`,
      ".1",
    ]);
    const served = new Map();
    for (const [, oid, type = "Hex-STRING"] of stdout.matchAll(/^\.([\d.]+) = (?:([\w-]+):|"")/gm)) {
      const prefixes = oid.split(".").map((_, i, arcs) => arcs.slice(0, i + 1).join("."));
      served.set(nameAt.get(prefixes.findLast((prefix) => nameAt.has(prefix))), type);
    }
    expect(declared.size).toBeGreaterThan(400);
    expect(served).toEqual(declared);
  });
});
