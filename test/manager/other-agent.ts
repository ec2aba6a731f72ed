// Our agent in virtual time behind a UDP socket, where a test can make it behave like someone else's.
import { onTestFinished } from "vitest";
import { Session } from "../../src/manager/session.ts";
import { nameOfOid } from "../../src/manager/tables.ts";
import { BerReader, decodeValue } from "../../src/snmp/wire/ber-reader.ts";
import { communityMessage } from "../../src/snmp/wire/community-message.ts";
import { ErrorStatus } from "../../src/snmp/wire/error-status.ts";
import { oid } from "../../src/snmp/wire/oid.ts";
import { decodeRequest, encodeVarbinds, PduType, writePdu } from "../../src/snmp/wire/pdu.ts";
import { oidOf } from "../support/manager.ts";
import { rig } from "../support/rig.ts";
import { loopbackSocket } from "../support/udp.ts";

const CONTROL_TABLES = ["filter", "channel", "bufferControl", "hostTopN", "hostControl", "alarm", "hcAlarm", "event"];

const LATER_PARTS = ["4.5", "4.6", "5.3", "7.3", "7.4", "8.3", "29"].map((part) => oid(`1.3.6.1.2.1.16.${part}`));

/** Options for an agent without RMON2's filters, HC-RMON and HC-ALARM, that takes the status of a row only by itself. */
export const RMON1 = {
  access: {
    communities: [
      { name: "public", access: "read", view: "rmon1" },
      { name: "private", access: "write", view: "rmon1" },
    ],
    views: { rmon1: { include: [[1], oidOf("captureBufferPacketData")], exclude: LATER_PARTS } },
  },
  quirk({ sets }) {
    const names = Object.keys(sets);
    if (names.some((name) => name.startsWith("hcAlarm"))) return "NotWritable";
    if (names.length > 1 && names.some((name) => /(?<!Pkt)Status\./.test(name))) return "NoCreation";
    return names.some((name) => name.startsWith("hostTopNRateBase") && sets[name] > 7) ? "WrongValue" : undefined;
  },
};

/**
 * `quirk` sees each request, with `sets` from name to value. It may return the name of an error status, varbinds to
 * answer with, "ignore" or "loseReply". Replies over `maxReply` octets become tooBig. `overhear` sees each datagram.
 */
export async function otherAgent({ quirk = () => {}, maxReply = 65_507, overhear = () => {}, ...options } = {}) {
  const socket = await loopbackSocket();
  const other = { probe: await rig(options), port: socket.address().port };
  let isOpen = true;
  onTestFinished(() => {
    isOpen = false;
  });
  socket.on("message", async (datagram, from) => {
    const message = new BerReader(datagram).sequence();
    const [version, community, pdu] = [message.integer32(), message.element(), decodeRequest(message.element())];
    const names = pdu.varbinds.map(({ oid }) => nameOfOid(oid));
    const sets =
      pdu.type === PduType.Set ? pdu.varbinds.map(({ element }, i) => [names[i], decodeValue(element).value]) : [];
    const made = (status, encodedVarbinds = pdu.encodedVarbinds) =>
      communityMessage(version, community.contents, (writer) =>
        writePdu(writer, PduType.Response, { requestId: pdu.requestId, status, errorIndex: 0, encodedVarbinds }),
      );
    const send = (reply) => {
      overhear(reply, other.port, from.port);
      if (isOpen)
        socket.send(
          reply.length > maxReply ? made(ErrorStatus.TooBig, Buffer.alloc(0)) : reply,
          from.port,
          from.address,
        );
    };
    overhear(datagram, from.port, other.port);
    const verdict = await quirk({ ...pdu, names, sets: Object.fromEntries(sets) });
    if (Array.isArray(verdict)) send(made(ErrorStatus.NoError, encodeVarbinds(verdict)));
    else if (verdict in ErrorStatus) send(made(ErrorStatus[verdict]));
    // A sender of its own for each datagram, so that a repeated SET is carried out again.
    else if (verdict !== "ignore")
      other.probe.agent.receive(datagram, `127.0.0.1:${nextPort()}`, verdict === "loseReply" ? () => {} : send);
  });
  return Object.assign(other, {
    async connect({ community = "private", timeoutMs = 10_000, retries = 0 } = {}) {
      const session = await Session.open({
        host: "127.0.0.1",
        port: other.port,
        credentials: { community },
        timeoutMs,
        retries,
      });
      onTestFinished(() => session.close());
      return session;
    },
    /** With none of its rows. */
    async restart() {
      other.probe = await rig(options);
    },
    /** The control rows that are not the probe's own, as "table.index". */
    async rows() {
      const owners = await Promise.all(CONTROL_TABLES.map((table) => other.probe.walk(`${table}Owner`)));
      return owners.flatMap((column, i) =>
        Object.keys(column)
          .filter((index) => String(column[index]) !== "monitor")
          .map((index) => `${CONTROL_TABLES[i]}.${index}`),
      );
    },
  });
}

let requests = 0;
const nextPort = () => 1024 + (++requests % 60_000);

/** What a long-running command is given, with its warnings kept. */
export function supervision(timeoutMs = 60_000) {
  const stopper = new AbortController();
  const warnings = [];
  onTestFinished(() => stopper.abort());
  const abandon = new AbortController().signal;
  return {
    stop: stopper.signal,
    abandon,
    timeoutMs,
    warnings,
    warn: (text) => warnings.push(text),
    end: () => stopper.abort(),
  };
}
