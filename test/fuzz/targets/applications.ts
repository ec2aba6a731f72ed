// The messages are the payloads of one flow. The first chooses the transport and the port.
import assert from "node:assert/strict";
import { MOST_PAYLOADS } from "../../../src/codec/applications/application-matcher.ts";
import { APPLICATION_NAMES } from "../../../src/codec/applications/applications.ts";
import { inspect, SAMPLES } from "../../support/applications.ts";
import { arrival, arriving } from "../support/wire.ts";

const PORTS = [40_404, 53, 123, 2049];

function run(input) {
  const arrivals = input.map(arrival).filter(({ bytes }) => bytes.length > 0);
  if (arrivals.length === 0) return;
  const [{ choice }] = arrivals;
  const messages = arrivals.map(({ bytes, length, pause }, i) => ({
    bytes,
    length,
    isFromClient: i % 2 === 0,
    isLate: pause > 0,
  }));
  const { words, seen, label } = inspect(choice & 1 ? "tcp" : "udp", messages, { ports: [40_000, PORTS[choice >> 1]] });
  assert(words[0] === 0 && words[2] === 0, "the matcher wrote outside its word");
  assert(seen <= MOST_PAYLOADS, "the search did not end");
  assert(label === null || APPLICATION_NAMES.includes(label.name), "the label is no application's");
}

export default {
  files: /codec\/applications/,
  shortRun: 5000,
  seeds: () =>
    SAMPLES.map(([, , over, messages]) => messages.map(({ bytes }) => arriving(bytes, over === "tcp" ? 1 : 0))),
  start: () => ({ run }),
};
