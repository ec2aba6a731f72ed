import { expect, test } from "vitest";
import { PduType } from "../../src/snmp/wire/pdu.ts";
import { encodeRequest } from "../support/manager.ts";
import { rig } from "../support/rig.ts";

const COUNTERS = ["snmpUnknownPDUHandlers", "snmpInBadCommunityNames", "snmpInASNParseErrs"];

// RFC 3412, sections 4.2.2.1 and 4.2.2.2. A type that the version lacks is outside its ASN.1.
test.each([
  ["Inform", "v2c", "public", "snmpUnknownPDUHandlers"],
  ["Trap", "v2c", "public", "snmpUnknownPDUHandlers"],
  ["Response", "v2c", "public", "snmpUnknownPDUHandlers"],
  ["TrapV1", "v1", "public", "snmpUnknownPDUHandlers"],
  ["Inform", "v2c", "wrong", "snmpInBadCommunityNames"],
  ["Inform", "v1", "public", "snmpInASNParseErrs"],
  ["TrapV1", "v2c", "public", "snmpInASNParseErrs"],
])(
  "%s in %s with the community %s gets no answer, and counts in %s alone",
  async (type, version, community, counter) => {
    const { agent, get } = await rig();
    const replies = [];
    const datagram = encodeRequest(PduType[type], [], { version: version === "v1" ? 0 : 1, community });
    agent.receive(datagram, "127.0.0.1:50000", (reply) => replies.push(reply));
    expect(await Promise.all(COUNTERS.map((name) => get(`${name}.0`)))).toEqual(
      COUNTERS.map((name) => Number(name === counter)),
    );
    expect(replies).toEqual([]);
  },
);
