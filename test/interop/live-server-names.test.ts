// Real clients and servers across a veth pair, with the probe on the server's end.
import { execFileSync } from "node:child_process";
import { join } from "node:path";
import { expect, test } from "vitest";
import { startProbe } from "../support/command.ts";
import { startDaemon } from "../support/daemon.ts";
import { namespace } from "../support/namespace.ts";
import { scratchFolder } from "../support/scratch.ts";
import { execute } from "../support/snmp-tools.ts";
import { describeWith } from "../support/suite.ts";

const SERVER = "192.0.2.2";
const [HTTP, TLS, QUIC] = [7001, 7002, 7003];

/** The QUIC port takes the datagrams of a hello without an answer, and then closes, so that the client gives up. */
const SERVERS = `
  const pem = require("fs").readFileSync(process.argv[1]);
  const quic = require("dgram").createSocket("udp4").bind(${QUIC}, "${SERVER}");
  let datagrams = 0;
  quic.on("message", () => ++datagrams === 3 && quic.close());
  const answer = (request, response) => response.end("served");
  require("http").createServer(answer).listen(${HTTP}, "${SERVER}", () =>
    require("https").createServer({ key: pem, cert: pem }, answer).listen(${TLS}, "${SERVER}", () => console.log("listening")));`;

async function office() {
  const [client, server] = [namespace(), namespace()];
  client.shell(`ip link add wire type veth peer name wire netns ${server.prefix.at(-1)}`);
  for (const [i, end] of [client, server].entries()) {
    // Without offloads, a browser's hello is two segments, as it is on a wire.
    end.shell("ethtool -K wire tso off gso off gro off tx-udp-segmentation off");
    end.shell(`ip addr add 192.0.2.${i + 1}/24 dev wire; ip link set wire up`);
  }
  const folder = scratchFolder();
  const pem = join(folder, "server.pem");
  const request = "req -x509 -newkey ec -pkeyopt ec_paramgen_curve:P-256 -nodes -subj /CN=test";
  execFileSync("openssl", [...request.split(" "), "-keyout", pem, "-out", pem], { stdio: "ignore" });
  const servers = startDaemon([...server.prefix, process.execPath, "-e", SERVERS, pem]);
  const { url } = await startProbe(["-i", "wire", "--collect", "flows,names"], { prefix: server.prefix });
  await expect.poll(() => servers.log).toContain("listening");

  const curl = async ({ prefix }, ...options) => (await execute([...prefix, "curl", "-q", "-sk", ...options])).stdout;
  const list = async (name) =>
    JSON.parse(await curl(server, "--noproxy", "*", `${url}api/v1/sources/1/${name}?limit=1000`)).rows;
  return {
    curl: (...options) => curl(client, "--noproxy", "", "--proxy", "", ...options),
    async chromium(page, ...options) {
      const { stdout } = await execute([
        ...client.prefix,
        "chromium",
        ...["--headless", "--no-sandbox", "--no-proxy-server", "--disable-background-networking"],
        `--user-data-dir=${join(folder, "profile")}`,
        `--host-resolver-rules=MAP *.example ${SERVER}, MAP * ~NOTFOUND`,
        ...["--ignore-certificate-errors", ...options, "--dump-dom", page],
      ]);
      return stdout;
    },
    /** As "port name". A browser also opens connections that it does not use. */
    async names() {
      const rows = [...(await list("flows")), ...(await list("recent-flows"))].filter(({ serverName }) => serverName);
      const ports = ({ clientPort, serverPort }) => Math.min(clientPort, serverPort);
      return [...new Set(rows.map((row) => `${ports(row)} ${row.serverName}`))].sort();
    },
  };
}

describeWith(["namespaces", "ethtool", "curl", "openssl", "chromium"], "server names on a live port", () => {
  test("curl is named over HTTP, over TLS and through a proxy", async () => {
    const { curl, names } = await office();
    expect(await curl("--connect-to", `::${SERVER}:`, `http://Plain.example:${HTTP}/`)).toBe("served");
    expect(await curl("--connect-to", `::${SERVER}:`, `https://secure.example:${TLS}/`)).toBe("served");
    expect(await curl("--proxy", `${SERVER}:${HTTP}`, "http://proxied.example/")).toBe("served");
    await curl("--proxy", `${SERVER}:${HTTP}`, "https://tunnelled.example/");
    await expect
      .poll(names, { interval: 200 })
      .toEqual([
        `${HTTP} plain.example`,
        `${HTTP} proxied.example`,
        `${HTTP} tunnelled.example`,
        `${TLS} secure.example`,
      ]);
  });

  test("Chromium is named over HTTP, TLS and QUIC", async () => {
    const { chromium, names } = await office();
    const urls = [`http://plain.example:${HTTP}/`, `https://secure.example:${TLS}/`, `https://quick.example:${QUIC}/`];
    const page = `data:text/html,${urls.map((url) => `<img src="${url}">`).join("")}`;
    expect(await chromium(page, `--origin-to-force-quic-on=quick.example:${QUIC}`)).toContain("<img");
    await expect
      .poll(names, { interval: 200 })
      .toEqual([`${HTTP} plain.example`, `${TLS} secure.example`, `${QUIC} quick.example`]);
  });
});
