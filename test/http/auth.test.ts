import { once } from "node:events";
import { get } from "node:http";
import { connect } from "node:net";
import { hostname } from "node:os";
import { buffer } from "node:stream/consumers";
import { describe, expect, onTestFinished, test } from "vitest";
import { frame } from "../support/captures.ts";
import { bearer, TOKEN, webRig } from "../support/web.ts";

const PACKETS = "api/v1/captures/1/pcapng";

async function capturing(options, columns = {}) {
  const probe = await webRig(options);
  await probe.setRow("channel", 1, { IfIndex: 1, AcceptType: "acceptFailed", DataControl: "on", Status: "valid" });
  await probe.setRow("bufferControl", 1, { ChannelIndex: 1, CaptureSliceSize: 0, ...columns, Status: "valid" });
  return probe;
}

const requestFor = (path) => `GET /${path} HTTP/1.1\r\nHost: localhost\r\nAuthorization: Bearer ${TOKEN}\r\n\r\n`;

function send(url, text) {
  const socket = connect(new URL(url).port, "127.0.0.1").on("error", () => {});
  onTestFinished(() => socket.destroy());
  socket.write(text);
  return socket;
}

describe("tokens", () => {
  // biome-ignore format: a case a line
  test.each([
    ["without one, all but packets is open", {}, [200, 200, 200, 200, 403], [200, 200, 200, 200, 403]],
    ["with one, only the page's files and /healthz are", { token: TOKEN }, [200, 200, 401, 401, 401], [200, 200, 200, 200, 200]],
    ["the demo's guards only its packets", { packetToken: TOKEN }, [200, 200, 200, 200, 401], [200, 200, 200, 200, 200]],
  ])("%s", async (_, web, without, given) => {
    const { ask } = await capturing({ web });
    const statuses = (options) =>
      Promise.all(["", "healthz", "api/v1/probe", "metrics", PACKETS].map(async (path) => (await ask(path, options)).status));
    expect(await statuses()).toEqual(without);
    expect(await statuses(bearer(`${TOKEN}x`))).toEqual(without);
    expect(await statuses(bearer())).toEqual(given);
  });

  test("wrong ones are counted, and logged sparingly and without the token", async () => {
    const { ask, api, logged } = await webRig({ web: { token: TOKEN } });
    for (let i = 0; i < 15; i++) await ask("api/v1/probe", bearer("hunter2"));
    expect((await api("probe")).refused.tokens).toBe(15);
    expect(logged).toHaveLength(10);
    expect(logged[0]).toBe("HTTP authentication failed from 127.0.0.1: wrong token (1 so far)");
  });

  test("no spelling of a path gets round it", async () => {
    const { ask } = await webRig({ web: { token: TOKEN } });
    for (const path of ["/%61pi/v1/probe", "/%6detrics", "//api/v1/probe", "/healthz/../metrics", "/../package.json"]) {
      expect([401, 404], path).toContain((await ask("", { path })).status);
    }
  });
});

test("the Host must be an address, localhost or a name that was given", async () => {
  const { ask, api } = await webRig({ web: { hostNames: ["probe.example.net", "*.lab.example"] } });
  const taken = ["localhost:8161", "192.0.2.1", "[::1]:80", "PROBE.example.net.:443", "a.b.lab.example"];
  const refused = [
    "evil.example",
    "127.0.0.1.evil.example",
    "localhost.evil.example",
    "xlab.example",
    "[x]",
    "a@localhost",
  ];
  for (const host of taken) expect((await ask("healthz", { headers: { host } })).status, host).toBe(200);
  for (const host of refused) expect((await ask("", { headers: { host } })).json.error, host).toContain("--http-host");
  expect((await api("probe")).refused.hosts).toBe(refused.length);
  const guarded = await webRig({ web: { token: TOKEN } });
  expect((await guarded.ask("healthz", { headers: { host: hostname() } })).json).toEqual({ status: "ok" });
});

test("a health check in HTTP/1.0 needs no Host", async () => {
  const { url } = await webRig();
  expect(String(await buffer(send(url, "GET /healthz HTTP/1.0\r\n\r\n")))).toMatch(/^HTTP\/1.1 200 /);
});

test("HEAD of a download is answered as GET is, and does not keep its place", async () => {
  const { ask } = await capturing({ web: { packetToken: TOKEN } });
  expect((await ask(PACKETS, { method: "HEAD" })).status).toBe(401);
  for (let i = 0; i < 5; i++) {
    const { status, headers } = await ask(PACKETS, { method: "HEAD", ...bearer() });
    expect([status, headers["content-type"]]).toEqual([200, "application/x-pcapng"]);
  }
});

describe("pipelined requests", () => {
  test("are all answered up to the limit, past which the connection is closed and counted", async () => {
    const { url, api } = await webRig();
    const many = (count) => `${requestFor("healthz").repeat(count - 1)}GET /healthz HTTP/1.0\r\n\r\n`;
    expect(String(await buffer(send(url, many(17)))).match(/"ok"/g)).toHaveLength(17);
    await new Promise((resolve) => send(url, many(500)).resume().on("close", resolve));
    expect((await api("probe")).refused.connections).toBe(1);
  });

  test("hold no download's place once their client has gone", async () => {
    const { url, feed } = await capturing({ web: { token: TOKEN }, captureMemory: 2000 * (9000 + 32) });
    feed(Array(2000).fill(frame(1, 2, 9000)), 10);
    const socket = send(url, requestFor(PACKETS).repeat(5));
    await once(socket, "readable");
    socket.destroy();
    const start = async () => (await once(get(url + PACKETS, { agent: false, ...bearer() }), "response"))[0];
    const four = async () => (await Promise.all([1, 2, 3, 4].map(start))).map((each) => each.destroy().statusCode);
    await expect.poll(four).toEqual([200, 200, 200, 200]);
  });
});

test("every answer has the content security policy, and nothing can be changed", async () => {
  const { ask } = await webRig();
  for (const path of ["", "page.js", "api/v1/probe", "metrics", "nothing", "%zz"]) {
    expect((await ask(path)).headers["content-security-policy"], path).toMatch(
      /^default-src 'none'; script-src 'self';/,
    );
  }
  expect(await ask("api/v1/probe", { method: "POST" })).toMatchObject({ status: 405, headers: { allow: "GET, HEAD" } });
  const metrics = await ask("metrics");
  expect([metrics.headers["content-type"], String(metrics.body)]).toEqual([expect.stringContaining("0.0.4"), "up 1\n"]);
  const { etag } = (await ask("page.js")).headers;
  expect((await ask("page.js", { headers: { "if-none-match": etag } })).status).toBe(304);
  expect(String((await ask("licences.txt")).body)).toMatch(/preact.*MIT.*uplot.*MIT.*oui-data.*BSD/s);
});

test("connections past the limit are closed and counted", async () => {
  const { url, api } = await webRig();
  const sockets = Array.from({ length: 257 }, () => connect(new URL(url).port, "127.0.0.1").on("error", () => {}));
  await Promise.any(sockets.map((socket) => once(socket.resume(), "close")));
  for (const socket of sockets) socket.destroy();
  await expect.poll(async () => (await api("probe")).refused.connections).toBeGreaterThan(0);
});

test("a download has the frames of its moment though the buffer wraps, and only four run at once", async () => {
  const frames = 4000;
  const options = { web: { token: TOKEN }, captureMemory: frames * (9000 + 32) };
  const { url, feed, ask } = await capturing(options, { FullAction: "wrapWhenFull" });
  feed(Array(frames + 100).fill(frame(1, 2, 9000)), 10);
  // Each is far more than a socket holds, so it stays under way until it is read.
  const start = async () => (await once(get(url + PACKETS, { agent: false, ...bearer() }), "response"))[0];
  const [kept, ...others] = await Promise.all([start(), start(), start(), start()]);
  onTestFinished(() => kept.destroy());
  expect(await ask(PACKETS, bearer())).toMatchObject({ status: 503, headers: { "retry-after": "1" } });
  for (const response of others) response.destroy();

  feed(Array(frames).fill(frame(3, 4, 9000)), 10);
  const file = await buffer(kept);
  const senders = [];
  for (let at = 0; at < file.length; at += file.readUInt32LE(at + 4)) {
    if (file.readUInt32LE(at) === 6) senders.push(file[at + 28 + 11]);
  }
  expect(senders).toEqual(Array(frames).fill(1));
  const again = await Promise.all([start(), start(), start(), start()]);
  expect(again.map((response) => response.destroy().statusCode)).toEqual([200, 200, 200, 200]);
});
