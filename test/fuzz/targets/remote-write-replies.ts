// The message is all that a remote-write server on loopback sends before it closes the connection.
import assert from "node:assert/strict";
import { once } from "node:events";
import { createServer } from "node:net";
import { onTestFinished } from "vitest";
import { Receiver } from "../../../src/outputs/metrics/remote-write/receiver.ts";
import { mutateWords } from "../support/words.ts";

const reply = (status, header, body = "") => [
  Buffer.from(`HTTP/1.1 ${status} X\r\nConnection: close\r\n${header}\r\n\r\n${body}`),
];

async function start() {
  let answer: Buffer;
  const server = createServer((socket) => socket.on("error", () => {}).once("data", () => socket.end(answer)));
  await once(server.listen(0, "127.0.0.1"), "listening");
  onTestFinished(() => server.close());
  const settings = { url: `http://127.0.0.1:${server.address().port}/`, timeoutMs: 1000, authorization() {} };
  return {
    async run([message]) {
      answer = message;
      const receiver = new Receiver(settings);
      const { reason = "", retryAfterMs = 1 } = await receiver.send(Buffer.of(0));
      receiver.close();
      assert(reason.length < 500, "the log would get a text of the server's choosing that has no limit");
      assert(retryAfterMs > 0, "the pause before the next try is no time");
    },
  };
}

export default {
  files: /remote-write\/receiver/,
  isSingle: true,
  shortRun: 100,
  inputsPerSession: 1000,
  seeds: () => [
    reply(204, "Server: x"),
    reply(302, "Location: /"),
    reply(400, "Content-Length: 300", "x".repeat(300)),
    reply(429, "Retry-After: 5"),
    reply(500, "Transfer-Encoding: chunked", "d\r\nout of bounds\r\n0\r\n\r\n"),
    reply(503, "Retry-After: Fri, 31 Dec 2100 23:59:59 GMT"),
  ],
  mutate: mutateWords,
  start,
};
