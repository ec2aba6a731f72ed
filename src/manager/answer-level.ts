// The `net-snmp` package checks an answer's digest only if the answer says that it has one. Anyone who sees a request
// could thus forge its answer, so we drop those below the request's security level (RFC 3412, section 7.2, step 12).
import type { Socket } from "node:dgram";
import type { Level } from "../snmp/usm/algorithms.ts";
import { readEnvelope, readScopedPdu } from "../snmp/usm/message.ts";
import { BerReader, unlessMalformed } from "../snmp/wire/ber-reader.ts";
import { PduType } from "../snmp/wire/pdu.ts";

function isAtLevel(datagram: Uint8Array, wanted: Level): boolean {
  const message = new BerReader(datagram).sequence();
  message.integer32();
  const { level, data } = readEnvelope(message);
  // An agent that cannot authenticate a request can only say so without authentication.
  return level === wanted || readScopedPdu(data).pdu.tag === PduType.Report;
}

export function dropAnswersBelow(level: Level, socket: Socket): void {
  const listeners = socket.listeners("message");
  socket.removeAllListeners("message").on("message", (datagram, sender) => {
    if (unlessMalformed(() => isAtLevel(datagram, level))) for (const listener of listeners) listener(datagram, sender);
  });
}
