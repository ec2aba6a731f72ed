// An SNMP client that times single GETs. They leave on a fixed schedule, whether or not earlier ones were answered,
// and each is timed from when it was due. So a stall shows in every request that it would have delayed.
import { createSocket } from "node:dgram";
import { once } from "node:events";
import { setTimeout as sleep } from "node:timers/promises";
import { BerReader } from "../src/snmp/wire/ber-reader.ts";
import { communityMessage, Version } from "../src/snmp/wire/community-message.ts";
import { ErrorStatus } from "../src/snmp/wire/error-status.ts";
import type { Oid } from "../src/snmp/wire/oid.ts";
import { encodeVarbinds, PduType, writePdu } from "../src/snmp/wire/pdu.ts";
import { Tag } from "../src/snmp/wire/value.ts";

export const GETS_PER_SECOND = 200;
/** A GET with no answer this long after the last one was sent counts as never answered. */
const PATIENCE_MS = 5000;
/** Node's timers are this coarse. */
const TIMER_SLACK_MS = 1.5;

function request(requestId: number, oid: Oid): Uint8Array {
  const encodedVarbinds = encodeVarbinds([{ oid, value: { tag: Tag.Null } }]);
  const pdu = { requestId, status: ErrorStatus.NoError, errorIndex: 0, encodedVarbinds };
  return communityMessage(Version.V2c, Buffer.from("public"), (writer) => writePdu(writer, PduType.Get, pdu));
}

function decodeReply(datagram: Uint8Array): { requestId: number; isCounter: boolean } {
  const message = new BerReader(datagram).sequence();
  message.integer32();
  message.element();
  const pdu = new BerReader(message.contentsOf(PduType.Response));
  const [requestId, status] = [pdu.integer32(), pdu.integer32(), pdu.integer32()];
  const varbind = pdu.sequence().sequence();
  varbind.oid();
  const { tag } = varbind.element();
  return { requestId, isCounter: status === ErrorStatus.NoError && (tag === Tag.Counter32 || tag === Tag.Gauge32) };
}

/** Asks for the counters in turn. Returns the milliseconds of each one's GETs, with Infinity for those never answered. */
export async function timeGets(port: number, counters: readonly Oid[], seconds: number): Promise<number[][]> {
  const requests = Array.from({ length: seconds * GETS_PER_SECOND }, (_, i) =>
    request(i, counters[i % counters.length]),
  );
  const milliseconds = requests.map(() => Number.POSITIVE_INFINITY);
  const socket = createSocket("udp4");
  socket.connect(port, "127.0.0.1");
  await once(socket, "connect");

  const start = performance.now() + 10;
  const dueTime = (requestId: number): number => start + (requestId * 1000) / GETS_PER_SECOND;
  let answered = 0;
  let failure: Error | undefined;
  socket.on("error", (error) => {
    failure = error;
  });
  socket.on("message", (datagram) => {
    const now = performance.now();
    const { requestId, isCounter } = decodeReply(datagram);
    if (!isCounter) failure = new Error(`a GET of ${counters[requestId % counters.length].join(".")} gave no count`);
    milliseconds[requestId] = now - dueTime(requestId);
    answered++;
  });

  const neverSet = new Int32Array(new SharedArrayBuffer(4));
  for (const [sent, datagram] of requests.entries()) {
    const left = (): number => dueTime(sent) - performance.now();
    if (left() > TIMER_SLACK_MS) await sleep(left() - TIMER_SLACK_MS);
    // Blocking is exact, but would hold up an answer that is still to come.
    while (left() > 0 && answered < sent) await sleep(1);
    if (left() > 0) Atomics.wait(neverSet, 0, 0, left());
    socket.send(datagram);
  }
  while (answered < requests.length && performance.now() < dueTime(requests.length) + PATIENCE_MS) await sleep(10);
  socket.close();
  if (failure) throw failure;
  return counters.map((_, which) => milliseconds.filter((_, i) => i % counters.length === which));
}
