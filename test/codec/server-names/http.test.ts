import fc from "fast-check";
import { expect, test } from "vitest";
import { nameFinder, tcpFlow, udpFlow } from "../../support/name-finder.ts";
import { hostName, scattering } from "./splits.ts";

const request = (...lines) => `${lines.join("\r\n")}\r\n\r\n`;

test.each([
  ["Host: Example.ORG", "example.org"],
  ["hOST:example.org:8080", "example.org"],
  ["Host: \t example.org: \t", "example.org"],
  ["Host: 192.0.2.1", "192.0.2.1"],
  ["Host: 192.0.2.1:81", "192.0.2.1"],
  ["Host: [2001:DB8::1]", "2001:db8::1"],
  ["Host: [::ffff:192.0.2.1]:81", "::ffff:192.0.2.1"],
  ["Hostname: a\r\nX-Host: b\r\n Host: c\r\nHost: d", "d"],
  ...["", ":80", "a:b", "a b", "a/b", "user@a", "[a]", "[", "[]", "2001:db8::1"].map((text) => [`Host: ${text}`, null]),
  ["Accept: */*\r\n\r\nHost: in.the.body", null],
])("the field %j gives %j", (field, name) => {
  expect(tcpFlow().send(request("GET / HTTP/1.1", field)).name).toBe(name);
});

test.each([
  ["CONNECT Target.example:443 HTTP/1.1", "target.example"],
  ["CONNECT [2001:db8::1]:443 HTTP/1.0", "2001:db8::1"],
  ["GET http://target.example:8080/a@b HTTP/1.1", "target.example"],
  ["GET http://target.example?to=a@b HTTP/1.1", "target.example"],
  ["GET ftp://user:p@ss@target.example HTTP/1.1", "target.example"],
  ["GET /?next=http://other.example/ HTTP/1.1", "field.example"],
  ["OPTIONS * HTTP/1.1", "field.example"],
  ["VERSION-CONTROL /a HTTP/1.1", "field.example"],
  ["OPTIONS rtsp://camera.example/ RTSP/1.0", undefined],
  ["INVITE sip:bob@example.org SIP/2.0", undefined],
  ["PRI * HTTP/2.0", undefined],
  ["HTTP/1.1 200 OK", undefined],
  ["GET HTTP/1.1", undefined],
])("the line %j gives %j", (line, name) => {
  expect(tcpFlow().send(request(line, "Host: field.example")).name).toBe(name);
});

test("lines may end without a carriage return", () => {
  expect(tcpFlow().send("GET / HTTP/1.0\nA: b\nHost: a.example\n\n").name).toBe("a.example");
});

test("a request is named however it is cut into segments, and in whatever order they come", () => {
  const probe = nameFinder();
  fc.assert(
    fc.property(hostName, fc.nat(3000), fc.nat(3000), fc.nat(2), scattering, (host, path, cookie, form, scatter) => {
      const start = [`POST /${"P".repeat(path)}`, `GET http://${host}/${"p".repeat(path)}`, `CONNECT ${host}:443`][
        form
      ];
      const text = request(`${start} HTTP/1.1`, `Cookie: ${"C".repeat(cookie)}`, `Host: ${host}:81`, "Accept: */*");
      expect(probe.flow().sendPieces(scatter(Buffer.from(text))).name).toBe(host.toLowerCase());
    }),
    { numRuns: 150 },
  );
});

test("a flow that is joined in a response is named by its next request, from either end", () => {
  for (const isReversed of [false, true]) {
    const flow = tcpFlow({ hasHandshake: false, isReversed }).reply("HTTP/1.1 200 OK\r\n\r\n").reply("body");
    expect(flow.send("GET / HTTP/1.1\r\nHo").send("st: a.example\r\n").name).toBe("a.example");
  }
});

test("SSDP's Host is no server name", () => {
  expect(udpFlow().send(request("M-SEARCH * HTTP/1.1", "Host: 239.255.255.250:1900")).name).toBeUndefined();
});
