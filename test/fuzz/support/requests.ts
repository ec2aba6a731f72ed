// Requests for the agent, and what must hold of every reply.
import assert from "node:assert/strict";
import { BerReader, decodeValue } from "../../../src/snmp/wire/ber-reader.ts";
import { ErrorStatus } from "../../../src/snmp/wire/error-status.ts";
import { PduType } from "../../../src/snmp/wire/pdu.ts";
import { Tag } from "../../../src/snmp/wire/value.ts";
import { pduWriter } from "../../support/manager.ts";

export const PDUS = [
  [PduType.Get, ["sysDescr.0", "ifHCInOctets.1", "etherStatsPkts.9"]],
  [PduType.GetNext, ["1.3", "hostAddress.1.6.2", "nlHostInPkts.1.0.3.4.10", "protocolDirDescr", "2.999"]],
  [PduType.GetBulk, ["sysUpTime", "matrixSDPkts", "snmpEngineID"], { nonRepeaters: 1, repetitions: 12 }],
  [
    PduType.Set,
    [
      ["sysName.0", "probe"],
      ["eventStatus.1", "createRequest"],
      ["alarmVariable.1", "sysUpTime.0"],
    ],
  ],
  [PduType.Set, [["sysName.0", { tag: Tag.Counter64, value: 1n }]]],
].map(([type, varbinds, options], id) => pduWriter(type, varbinds, { id, ...options }));

/** Gives the reply, if there is one. */
export async function ask({ agent, statistics }, datagram) {
  const replies = [];
  const dropped = statistics.busyDrops;
  agent.receive(datagram, "127.0.0.1:50000", (reply) => replies.push(Buffer.from(reply)));
  while (agent.waiting.sets + agent.waiting.reads > 0) await new Promise(setImmediate);
  assert(replies.length <= 1 && statistics.busyDrops === dropped, "a request is answered twice, or dropped");
  return replies[0];
}

/** Gives its status. An error repeats the request's varbinds, so only a success has values of the agent's own. */
export function checkPdu({ tag, contents }) {
  assert(tag === PduType.Response || tag === PduType.Report, "a reply is of the wrong type");
  const pdu = new BerReader(contents);
  const [, status, index] = [pdu.integer32(), pdu.integer32(), pdu.integer32()];
  let count = 0;
  for (const list = pdu.sequence(); !list.atEnd; count++) {
    const varbind = list.sequence();
    varbind.oid();
    if (status === ErrorStatus.NoError) decodeValue(varbind.element());
  }
  pdu.expectEnd();
  assert(index >= 0 && index <= count, "an error blames a varbind that is not there");
  return status;
}

export function checkCommunityReply(reply) {
  const message = new BerReader(reply).sequence();
  const version = message.integer32();
  message.contentsOf(Tag.OctetString);
  const status = checkPdu(message.element());
  message.expectEnd();
  assert(version === 1 || status <= ErrorStatus.GenErr, "SNMPv1 has no such status");
}
