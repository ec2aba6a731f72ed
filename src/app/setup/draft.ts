// From the choices to the text of a config file, and the secrets that it refers to.
import { randomBytes } from "node:crypto";
import { Document, isScalar, visit } from "yaml";
import { formatEndpoint, isLoopback, isWildcard, parseEndpoint } from "../../snmp/wire/endpoint.ts";
import { DEFAULTS } from "../config/options.ts";
import { type Choices, PASSED_OPTIONS, V3 } from "./choices.ts";

export const POLLER_NAME = "poller";

/** Each is a file beside the config file. */
export type SecretName = "auth-password" | "priv-password" | "community" | "http-token";

export interface Draft {
  readonly text: string;
  readonly secrets: ReadonlyMap<SecretName, string>;
  /** Where pollers ask. */
  readonly listen: readonly string[];
}

const [LOCAL] = DEFAULTS.listen;

const COMMENTS: Readonly<Record<string, string>> = {
  sources: "The mirror ports.",
  snmp: "Who may poll. The community public serves `rmon-probe top`, and works on this machine only.",
};

function listenOf({ options, pollers }: Choices): readonly string[] {
  const forIPv6 = pollers.some((poller) => poller.includes(":")) ? ["[::]:161"] : [];
  return options.get("listen") ?? (pollers.length > 0 ? ["0.0.0.0:161", ...forIPv6] : []);
}

function coversLocal(text: string): boolean {
  const endpoint = parseEndpoint(text);
  if (endpoint?.port !== LOCAL.port) return false;
  return endpoint.address === LOCAL.address || (isWildcard(endpoint) && !endpoint.address.includes(":"));
}

/** The page needs one off loopback, and for packets. */
function needsToken({ options }: Choices): boolean {
  const [http = ""] = options.get("http") ?? [];
  const endpoint = parseEndpoint(http);
  return http.toLowerCase() !== "off" && (options.has("record") || (endpoint !== undefined && !isLoopback(endpoint)));
}

function yamlOf(config: object): string {
  const document = new Document(config);
  document.commentBefore = " Written by rmon-probe setup. Paths are relative to this file.";
  visit(document, {
    Pair(_, { key }) {
      if (!isScalar(key) || !(String(key.value) in COMMENTS)) return;
      key.commentBefore = ` ${COMMENTS[String(key.value)]}`;
    },
    Map(_, node) {
      node.flow = node.has("file");
    },
    Seq(_, node) {
      node.flow = node.items.every(isScalar);
    },
  });
  return document.toString({ lineWidth: 0 });
}

export function draftOf(choices: Choices): Draft {
  const { interfaces, pollers, auth, options } = choices;
  const secrets = new Map<SecretName, string>();
  const fresh = (file: SecretName): object => {
    secrets.set(file, randomBytes(16).toString("hex"));
    return { file };
  };
  const listen = listenOf(choices);
  const from = pollers.filter((poller) => poller !== V3);
  const user = (): object => ({
    name: POLLER_NAME,
    auth,
    authPassword: fresh("auth-password"),
    priv: "aes128",
    privPassword: fresh("priv-password"),
  });
  const others = [...options]
    .filter(([key]) => key !== "listen")
    .map(([key, values]) => [key, PASSED_OPTIONS.get(key)?.isList ? values : values[0]]);
  const text = yamlOf({
    sources: interfaces.map((name) => ({ interface: name })),
    snmp: {
      listen: listen.some(coversLocal) ? listen : [...listen, formatEndpoint(LOCAL)],
      ...(pollers.includes(V3) && { users: [user()] }),
      communities: [
        { community: "public", from: [LOCAL.address] },
        ...(from.length > 0 ? [{ community: fresh("community"), from }] : []),
      ],
    },
    ...Object.fromEntries(others),
    ...(needsToken(choices) && { httpToken: fresh("http-token") }),
  });
  return { text, secrets, listen };
}
