import { chmodSync, writeFileSync } from "node:fs";
import { hostname } from "node:os";
import { expect, test } from "vitest";
import { frame, pcap } from "../support/captures.ts";
import { runCommand, startProbe } from "../support/command.ts";
import { configFile } from "../support/config.ts";
import { fakeReceiver } from "../support/prometheus.ts";
import { scratchFile } from "../support/scratch.ts";
import { ask } from "../support/web.ts";

const counting = () => ["-r", scratchFile(pcap([frame(1, 2), frame(2, 1)])), "--http", "off"];

test("a probe that is stopped before its first turn still sends its counts, as the specification asks", async () => {
  const server = await fakeReceiver();
  const config = configFile({ remoteWrite: `${server.url}?tenant=7`, remoteWriteLabel: ["site=a=b"] });
  const probe = await startProbe([...counting(), "--config", config]);
  expect(await probe.stop()).toBe(0);
  expect(server.requests.at(-1)).toMatchObject({
    method: "POST",
    url: "/api/v1/write?tenant=7",
    headers: {
      "content-encoding": "snappy",
      "content-type": "application/x-protobuf",
      "user-agent": expect.stringMatching(/^rmon-probe\/\d/),
      "x-prometheus-remote-write-version": "0.1.0",
    },
  });
  expect(server.samples().findLast(({ labels }) => labels.__name__ === "rmon_frames_total")).toMatchObject({
    labels: { job: "rmon-probe", instance: `${hostname()}:${probe.port}`, site: "a=b" },
    value: 2,
  });
  expect(probe.log).toBe("");
});

test("what the HTTP server refuses is in a scrape and in remote write alike", async () => {
  const server = await fakeReceiver();
  const probe = await startProbe(["-r", scratchFile(pcap([frame(1, 2)])), "--remote-write", server.url]);
  expect((await ask(probe.url, { headers: { host: "stranger.example" } })).status).toBe(421);
  const { headers, body } = await ask(`${probe.url}metrics`);
  expect(headers["content-type"]).toBe("text/plain; version=0.0.4; charset=utf-8");
  expect(String(body)).toContain(
    'rmon_http_refusals_total{reason="hosts"} 1\nrmon_http_refusals_total{reason="tokens"} 0',
  );
  await probe.stop();
  expect(server.samples().findLast(({ labels }) => labels.reason === "hosts")).toMatchObject({ value: 1 });
});

test("a server that never answers cannot hang the stop", async () => {
  const server = await fakeReceiver(() => {});
  const probe = await startProbe([...counting(), "--remote-write", server.url, "--remote-write-timeout", "3600"]);
  expect(await probe.stop()).toBe(0);
  expect(probe.log).toMatch(/\d+ samples were not sent before the stop/);
});

test("a password is sent, from the URL or a file, and never logged", async () => {
  const server = await fakeReceiver((response) => response.writeHead(401).end("no"));
  const ways = [
    [`http://ops:s%40cret@${server.host}/write?key=s@cret`],
    [`http://ops@${server.host}/write`, "--remote-write-password-file", scratchFile("s@cret\r\n")],
  ];
  for (const way of ways) {
    const probe = await startProbe([...counting(), "--remote-write", ...way]);
    await probe.stop();
    expect(server.requests.splice(0)[0].headers.authorization).toBe(`Basic ${btoa("ops:s@cret")}`);
    expect(probe.log).toContain(`http://${server.host}/write: samples are dropped: status 401: no (check the user`);
    expect(probe.log).not.toContain("cret");
  }
});

test("a token can be replaced while the probe runs", async () => {
  const server = await fakeReceiver();
  const token = scratchFile("first\n");
  const probe = await startProbe([...counting(), "--remote-write", server.url, "--remote-write-token-file", token]);
  await expect.poll(() => server.requests[0]?.headers.authorization).toBe("Bearer first");
  writeFileSync(token, "second");
  await probe.stop();
  expect(server.requests.at(-1).headers.authorization).toBe("Bearer second");
});

test.each([
  [["--remote-write", "example.net:9090"], 2, "Give an http or https URL"],
  [["--remote-write-label", "__name__=x"], 2, "Give name=value"],
  [["--remote-write-password-file", "/nonexistent"], 2, "needs a URL with a user"],
  [["--remote-write-token-file", "/nonexistent"], 1, "cannot read /nonexistent"],
  [["--remote-write-token-file", "/dev/null"], 1, "/dev/null is empty"],
])("%j is refused", async (options, status, message) => {
  const { url } = await fakeReceiver();
  const outcome = runCommand(["run", ...counting(), "--listen", "127.0.0.1:0", "--remote-write", url, ...options]);
  expect(outcome).toMatchObject({ status, stderr: expect.stringContaining(message) });
});

test("check-config refuses the credentials that run would, and reads no file of theirs", () => {
  const check = (remoteWrite) =>
    runCommand(["check-config", configFile({ remoteWrite, remoteWriteTokenFile: "absent" })]);
  expect(check("http://127.0.0.1/write")).toMatchObject({ status: 0, stderr: "" });
  expect(check("http://me@127.0.0.1/write")).toMatchObject({
    status: 1,
    stderr: expect.stringContaining("both a token and a user"),
  });
});

test("a password or a token that every user can read is warned of", () => {
  const token = scratchFile("secret");
  const warningsOf = (config) => {
    const path = configFile(config);
    for (const each of [path, token]) chmodSync(each, 0o644);
    return runCommand(["check-config", path]).stderr.replaceAll(path, "CONFIG");
  };
  const remoteWrite = "http://127.0.0.1/write";
  expect(warningsOf({ remoteWrite })).toBe("");
  expect(warningsOf({ remoteWrite: "http://me:secret@127.0.0.1/write" })).toContain("chmod o-r CONFIG");
  expect(warningsOf({ remoteWrite, remoteWriteTokenFile: token })).toContain(`chmod o-r ${token}`);
});
