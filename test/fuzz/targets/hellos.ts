// Payloads of one TCP and one UDP flow, into the search for their server names.
import assert from "node:assert/strict";
import {
  clientHello,
  cryptoFrame,
  dtlsRecord,
  helloBody,
  hex,
  initial,
  pieces,
  tlsRecords,
} from "../../support/hellos.ts";
import { nameFinder } from "../../support/name-finder.ts";

/** The bits of a message's first octet. The next two octets are a segment's offset. Frames are encrypted after mutation. */
const [UDP, FRAMES, FROM_SERVER, NO_HANDSHAKE, CUT, VERSION_2, OTHER_ID, TOKEN] = [1, 2, 4, 8, 16, 32, 64, 128];
const NAME = "a.example";

function start() {
  const probe = nameFinder({ hasBudget: true });
  return {
    run(messages) {
      probe.ticks++;
      const flows = [probe.flow({ hasHandshake: !(messages[0]?.[0] & NO_HANDSHAKE) }), probe.flow({ isTcp: false })];
      for (const message of messages.filter(({ length }) => length > 3)) {
        const [how, data] = [message[0], message.subarray(3)];
        const keys = { version: how & VERSION_2 ? 2 : 1, id: Buffer.of(how & OTHER_ID), token: how & TOKEN ? "t" : "" };
        flows[how & UDP].send(how & FRAMES ? initial([data], keys) : data, {
          side: how & FROM_SERVER ? 1 : 0,
          offset: message.readInt16BE(1),
          uncaptured: how & CUT,
        });
      }
      for (const { name, end } of flows) {
        if (typeof name === "string") assert.match(name, /^[a-z0-9_:][a-z0-9_.:-]{0,252}$/);
        end();
      }
      assert.equal(
        probe.flow().send("GET / HTTP/1.1\r\nHo").send(`st: ${NAME}\r\n`).name,
        NAME,
        "the next flow is upset",
      );
    },
  };
}

function seeds() {
  const message = (how, data, offset = 0) => Buffer.concat([Buffer.of(how, offset >> 8, offset), Buffer.from(data)]);
  const segments = (bytes, cuts, how = 0) => pieces(bytes, cuts).map(({ offset, data }) => message(how, data, offset));
  const hello = clientHello(NAME, { before: 4, after: 4 });
  const body = helloBody(NAME, { before: 4, after: 4, cookie: "c" });
  const [head, tail] = pieces(hello, [70]).map(cryptoFrame);
  const requests = [
    "GET / HTTP/1.1\r\nAccept: */*\r\nHost: a.example:80 \r\n\r\n",
    "GET http://u:p@a.example/?q HTTP/1.1\r\n\r\n",
    "CONNECT [2001:db8::1]:443 HTTP/1.1\r\n\r\n",
  ];
  return [
    segments(tlsRecords(hello), []),
    segments(tlsRecords(hello, [2, 60]), [3, 80]).reverse(),
    segments(tlsRecords(clientHello(NAME, { before: 5000 })), [40, 4500], NO_HANDSHAKE),
    ...requests.map((text) => segments(Buffer.from(text), [2, 20])),
    [message(UDP, dtlsRecord(body))],
    pieces(body, [30, 90]).map((piece) => message(UDP, dtlsRecord(body, piece))),
    [message(UDP, Buffer.concat([initial([tail]), initial([head])]))],
    [tail, Buffer.concat([hex("01 03 05 00 01 00 01 00 01 02 03"), head])].map((frames) =>
      message(UDP | FRAMES, frames),
    ),
    [message(UDP | FRAMES | VERSION_2, head), message(UDP | FRAMES | VERSION_2 | OTHER_ID | TOKEN, tail)],
  ];
}

export default { files: /codec\/server-names\//, shortRun: 2000, seeds, start };
