import { generateKeyPairSync, sign } from "node:crypto";
import http from "node:http";
import https from "node:https";
import { buffer } from "node:stream/consumers";
import { onTestFinished } from "vitest";
import { DEFAULT_COLLECTIONS } from "../../src/features/catalogue.ts";
import { HttpListener } from "../../src/outputs/http/listener.ts";
import { rig } from "./rig.ts";

export const TOKEN = "a-token-for-the-tests";
export const bearer = (token = TOKEN) => ({ headers: { authorization: `Bearer ${token}` } });

/** Unlike `fetch`, it sends any Host and takes any certificate authority. */
export function ask(url, options = {}) {
  return new Promise((resolve, reject) => {
    const request = (String(url).startsWith("https") ? https : http).request(url, { agent: false, ...options });
    request.on("error", reject).end();
    request.on("response", async (response) => {
      const { statusCode: status, headers } = response;
      const body = await buffer(response);
      const json = headers["content-type"]?.includes("json") && body.length > 0 ? JSON.parse(body) : undefined;
      resolve({ status, headers, body, json });
    });
  });
}

/** A `rig` with the HTTP server in front. `api` gives the JSON of a path under /api/v1, which must succeed. */
export async function webRig({ web = {}, ...options } = {}) {
  const probe = await rig({ collect: DEFAULT_COLLECTIONS, ...options });
  const listener = new HttpListener({
    served: probe.features,
    access: { hostNames: [], ...web },
    renderMetrics: async () => "up 1\n",
    log: (level, message) => (level === "error" ? console.error(message) : probe.logged.push(message)),
  });
  await listener.open({ address: "127.0.0.1", port: 0 });
  onTestFinished(() => listener.close());
  const url = `http://127.0.0.1:${listener.endpoint.port}/`;
  const api = async (path) => {
    const { status, json } = await ask(`${url}api/v1/${path}`, bearer());
    if (status !== 200) throw new Error(`${status}: ${json.error}`);
    return json;
  };
  return { ...probe, url, api, ask: (path, more) => ask(url + path, more) };
}

function der(tag, ...parts) {
  const contents = Buffer.concat(parts.map((part) => Buffer.from(part)));
  const { length } = contents;
  const size = length < 0x80 ? [length] : length < 0x100 ? [0x81, length] : [0x82, length >> 8, length];
  return Buffer.concat([Buffer.from([tag, ...size]), contents]);
}

/** A self-signed X.509 certificate for localhost, with its key. */
export function certificate() {
  const { publicKey, privateKey } = generateKeyPairSync("ed25519");
  const algorithm = der(0x30, der(6, [43, 101, 112]));
  const name = der(0x30, der(0x31, der(0x30, der(6, [85, 4, 3]), der(12, "localhost"))));
  const validity = der(0x30, der(0x17, "200101000000Z"), der(0x18, "99991231235959Z"));
  const key = publicKey.export({ type: "spki", format: "der" });
  const signed = der(0x30, der(2, [1]), algorithm, name, validity, name, key);
  const whole = der(0x30, signed, algorithm, der(3, [0], sign(null, signed, privateKey)));
  return {
    cert: `-----BEGIN CERTIFICATE-----\n${whole.toString("base64").replace(/.{64}(?!$)/g, "$&\n")}\n-----END CERTIFICATE-----\n`,
    key: privateKey.export({ type: "pkcs8", format: "pem" }),
  };
}
