// A collector for tests. It reads datagrams by the XDR of sFlow version 5, and throws if a length does not add up.
import { loopbackSocket } from "./udp.ts";

/** The index of a sampler or a poller. */
export const onPort = (ifIndex, instance = 1) => `11.1.3.6.1.2.1.2.2.1.1.${ifIndex}.${instance}`;
export const onVlan = (vlan, instance = 1) => `12.1.3.6.1.2.1.16.22.1.4.1.${vlan}.${instance}`;

function reader(bytes) {
  let at = 0;
  const take = (size) => {
    if (at + size > bytes.length) throw new Error("a structure runs past its end");
    at += size;
    return bytes.subarray(at - size, at);
  };
  const word = () => take(4).readUInt32BE();
  const opaque = (size = word()) => {
    const padded = take((size + 3) & ~3);
    if (padded.subarray(size).some((octet) => octet !== 0)) throw new Error("padding that is not zero");
    return padded.subarray(0, size);
  };
  /** A name that ends in 64 has that many bits. */
  const fields = (names) =>
    Object.fromEntries(
      names.split(" ").map((name) => [name, name.endsWith("64") ? Number(take(8).readBigUInt64BE()) : word()]),
    );
  const whole = (read) => {
    const result = read({ word, opaque, fields, list });
    if (at !== bytes.length) throw new Error("octets after the end of a structure");
    return result;
  };
  const list = (formats) =>
    Array.from({ length: word() }, () => {
      const read = formats[word()];
      return reader(opaque())(read);
    });
  return whole;
}

const FLOW_RECORDS = {
  1: ({ fields, opaque }) => ({ ...fields("protocol length stripped"), header: opaque() }),
  1001: ({ fields }) => fields("vlan priority outVlan outPriority"),
};
const COUNTER_RECORDS = {
  1: ({ fields }) =>
    fields(
      "ifIndex type speed64 direction status octets64 unicast multicast broadcast discards errors unknown " +
        "out64 outUnicast outMulticast outBroadcast outDiscards outErrors promiscuous",
    ),
  2: ({ fields }) => fields("alignment fcs single multiple sqe deferred late excessive tx carrier tooLong rx symbol"),
  5: ({ fields }) => fields("vlan octets64 unicast multicast broadcast discards"),
};
const SAMPLES = {
  1: ({ fields, list }) =>
    Object.assign(fields("sequence source rate pool drops input output"), { isFlow: true }, ...list(FLOW_RECORDS)),
  2: ({ fields, list }) => Object.assign(fields("sequence source"), ...list(COUNTER_RECORDS)),
};

export function decodeDatagram(bytes) {
  return reader(bytes)(({ word, opaque, fields, list }) => ({
    size: bytes.length,
    version: word(),
    agent: [...opaque({ 1: 4, 2: 16 }[word()])],
    ...fields("subAgent sequence uptime"),
    samples: list(SAMPLES),
  }));
}

export async function collector() {
  const socket = await loopbackSocket();
  const { port } = socket.address();
  const datagrams = [];
  const samples = (isFlow) => datagrams.flatMap((each) => each.samples).filter((each) => !each.isFlow === !isFlow);
  socket.on("message", (bytes) => (bytes.length > 0 ? datagrams.push(decodeDatagram(bytes)) : socket.emit("marker")));
  return {
    endpoint: { address: "127.0.0.1", port },
    datagrams,
    flows: () => samples(true),
    counters: () => samples(false),
    /** Settles when all that has been sent to it so far has been read. */
    drain: () => new Promise((resolve) => socket.once("marker", resolve).send("", port, "127.0.0.1")),
  };
}
