import { expect, test } from "vitest";
import { atSecond, serverRig } from "../support/servers.ts";
import { Connection, dnsFrame } from "../support/tcp.ts";

/** Twenty requests, and `after` is called after each. */
function session({ serverRttUs = 10_000, clientRttUs = 1000, ownUs = () => 5000, after = () => {}, ...ends } = {}) {
  const connection = new Connection(ends).open(serverRttUs, clientRttUs);
  for (let i = 0; i < 20; i++) after(connection.exchange(serverRttUs + ownUs(i)), i);
  return connection.close().frames;
}

const resend = (connection, i) => i < 4 && connection.send(1, 200_000, "PA", 1000, { seq: connection.next[1] - 1000 });
const stall = (connection, i) => i < 4 && connection.send(0, 2000, "A", 0, { window: 0 });
const twice = (frames) => frames.flatMap((frame) => [frame, { ...frame, time: frame.time + 5 }]);
const only = (side, frames) => frames.filter((frame) => frame.side === side);
const several = (count, make) =>
  Array.from({ length: count }, (_, i) => make(i)).flatMap((each) => each.frames ?? each);
const syn = (i) => new Connection({ ports: [50_000 + i, 443] }).send(0, 0, "S");
const lookUps = (waitUs, codeOf) =>
  several(20, (id) => [
    { time: atSecond(10 * id), bytes: dnsFrame({ id }) },
    ...(codeOf(id) === null ? [] : [{ time: atSecond(10 * id) + waitUs, bytes: dnsFrame({ id, code: codeOf(id) }) }]),
  ]);

// biome-ignore format: a case a line
test.each([
  ["a quick server nearby", session(), "ok", "a client waits 16.0 ms (mean of 20)"],
  ["a server just below the threshold", session({ ownUs: () => 99_999 }), "ok", "No part is slow"],
  ["a slow server", session({ ownUs: () => 200_000 }), "server", "it takes 200.0 ms to respond (mean of 20), and the network adds 11.0 ms"],
  ["one long poll", session({ ownUs: (i) => (i === 3 ? 20e6 : 5000) }), "ok", "the slowest took 20.01 s"],
  ["a distant client", session({ clientRttUs: 150_000 }), "clientNetwork", "a round trip takes 150.0 ms"],
  ["a distant server", session({ serverRttUs: 150_000 }), "serverNetwork", "150.0 ms, and the server itself takes 5.00 ms"],
  ["a slow server that is further than it is slow", session({ serverRttUs: 300_000, ownUs: () => 200_000 }), "serverNetwork", "itself takes 200.0 ms"],
  ["loss", session({ after: resend }), "loss", "4 of 70 packets (5.7%)"],
  ["loss that delays some responses", session({ after: resend, ownUs: (i) => (i < 4 ? 1e6 : 5000) }), "loss", "4 of 70"],
  ["loss and a slow server", session({ after: resend, ownUs: () => 200_000 }), "server", "Also, 4 of 70 packets"],
  ["one retransmission", session({ after: (connection, i) => resend(connection, i + 3) }), "ok", "No part is slow"],
  ["a SYN flood whose SYN-ACKs are repeated", [...session(), ...several(20, (i) => syn(i).send(1, 10_000, "SA").send(1, 1e6, "SA", 0, { seq: 5000 }))], "ok", "No part is slow"],
  ["a client that does not read", session({ after: stall }), "zeroWindow", "4 zero windows"],
  ["a closed port", syn(0).send(1, 100, "RA").frames, "refused", "refused 1 of 1 connection."],
  ["SYNs without an answer", [...session(), ...several(3, (i) => syn(i).send(0, 1e6, "S", 0, { seq: 1000 }))], "unanswered", "3 of 4 attempts"],
  ["a server that hangs", syn(0).send(1, 100, "SA").send(0, 100, "PA", 50).send(0, 40e6, "R").frames, "unanswered", "1 of 1 request got no response"],
  ["a handshake alone", new Connection().open().close().frames, "unknown", "no response"],
  ["slow responses without a handshake", new Connection().exchange(500_000).frames, "unknown", "no handshake was seen"],
  ["DNS with name errors", lookUps(2000, () => 3), "ok", "2.00 ms"],
  ["DNS that fails", lookUps(2000, (id) => (id < 5 ? 2 : 0)), "server", "5 of 20 queries with an error"],
  ["DNS that drops queries", lookUps(2000, (id) => (id < 5 ? null : 0)), "unanswered", "5 of 20 queries"],
  ["slow DNS", lookUps(300_000, () => 0), "unknown", "300.0 ms"],
  ["a mirror that duplicates", twice(session()), "mirror", "frames twice"],
  ["loss behind such a mirror", twice(session({ after: resend })), "mirror", "the network cannot be judged"],
  ["a slow server behind it", twice(session({ ownUs: () => 200_000 })), "server", "frames twice"],
  ["loss while it duplicates another server", [...session({ after: resend }), ...twice(session({ server: 3 }))], "mirror", "frames twice"],
  ["only the client's direction", only(0, session()), "mirror", "one direction"],
  ["only the server's direction, with loss", only(1, session({ after: resend })), "mirror", "one direction"],
  ["SYNs while the mirror shows no replies", [...syn(0).send(0, 1e6, "S", 0, { seq: 1000 }).frames, ...several(10, (i) => only(0, session({ server: 3 + i })))], "mirror", "one direction"],
])("the verdict on %s", async (_, frames, verdict, words) => {
  const { serversOf } = await serverRig({ kind: "file", maxRows: 64 });
  const row = (await serversOf(frames)).find(({ server }) => server === "10.0.0.2");
  expect(row).toMatchObject({ verdict, explanation: expect.stringContaining(words) });
});
