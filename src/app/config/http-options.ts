import { UsageFailure } from "../../failure.ts";
import { type Endpoint, formatEndpoint, isLoopback, parseEndpoint } from "../../snmp/wire/endpoint.ts";
import type { OptionTexts } from "../../text/option-text.ts";
import { filePath } from "../../text/paths.ts";
import { BadValue, textType } from "../../text/value-types.ts";

export interface HttpOptions {
  /** ADDR:PORT or "off". Without it, the default address is taken if it is free. */
  readonly http?: string;
  readonly httpToken?: string;
  readonly httpHost: readonly string[];
  readonly httpCert?: string;
  readonly httpKey?: string;
}

const DEFAULT_ADDRESS = "127.0.0.1:8161";

export const HTTP_DEFAULTS: HttpOptions = { httpHost: [] };

const addressOrOff = textType((text) => {
  if (text.toLowerCase() === "off") return "off";
  if (parseEndpoint(text)) return text;
  throw new BadValue("give an IP address and a port, such as 0.0.0.0:8161 or [::1]:8161, or off");
});

/** Too long to guess, and fit for a header. */
const token = textType((text) => {
  if (/^[!-~]{16,512}$/.test(text)) return text;
  throw new BadValue("give 16 to 512 ASCII characters without spaces (make one: openssl rand -hex 16)");
});

const hostName = textType((text) => {
  if (/^(\*\.)?[\w-]+(\.[\w-]+)*$/.test(text)) return text.toLowerCase();
  throw new BadValue("give a host name without a port, such as probe.example.net or *.example.net");
});

// biome-ignore format: an option a line
export const HTTP_OPTIONS: OptionTexts<HttpOptions> = {
  http: { group: "Web", value: "addr:port|off", type: addressOrOff, help: `where to serve the page, the API and /metrics (default: ${DEFAULT_ADDRESS})` },
  httpToken: { group: "Web", value: "token", type: token, help: "what every client must present; needed off loopback, and for packets" },
  httpHost: { group: "Web", value: "name", type: hostName, isList: true, help: "a further name by which clients may ask; repeatable" },
  httpCert: { group: "Web", value: "file", type: filePath, help: "serve HTTPS with this certificate chain, in PEM" },
  httpKey: { group: "Web", value: "file", type: filePath, help: "its private key, in PEM" },
};

/** Where to serve HTTP, unless it is off. Throws a UsageFailure if the options do not go together. */
export function httpEndpoint({ http = DEFAULT_ADDRESS, ...options }: HttpOptions): Endpoint | undefined {
  const endpoint = parseEndpoint(http);
  if (!endpoint) return undefined;
  if (!isLoopback(endpoint) && options.httpToken === undefined) {
    throw new UsageFailure(
      `${formatEndpoint(endpoint)} is not loopback, so the web page needs a token (give --http-token, or httpToken in the config file)`,
    );
  }
  if ((options.httpCert === undefined) !== (options.httpKey === undefined)) {
    throw new UsageFailure("HTTPS needs a certificate and its key (give both --http-cert and --http-key)");
  }
  return endpoint;
}
