import { type IncomingMessage, Agent as PlainAgent, request } from "node:http";
import { Agent as TlsAgent } from "node:https";
import { errorCode, reasonOf } from "../../../failure.ts";
import { installedVersion } from "../../../installation.ts";

const MAX_QUOTED_CHARACTERS = 200;

const HEADERS = {
  "content-type": "application/x-protobuf",
  "content-encoding": "snappy",
  "user-agent": `rmon-probe/${installedVersion()}`,
  "x-prometheus-remote-write-version": "0.1.0",
};

/** Prometheus 2.42 sends the second with status 500. Trying again would hold up all newer samples for ever. */
const TOO_OLD = /^(out of bounds|too old sample)/;
const AGE_CURE = "after an outage, see docs/fleet.md; otherwise check this machine's clock";
const CREDENTIALS = "check the user and the password, or the token";
const FIXES: Readonly<Record<number, string>> = {
  400: "check this machine's clock, and that no other probe has the same instance label",
  401: CREDENTIALS,
  403: CREDENTIALS,
  404: "the path is /api/v1/write on most servers, and Prometheus needs --web.enable-remote-write-receiver",
};

type Outcome =
  | { readonly kind: "accepted" }
  /** It would fare no better a second time. */
  | { readonly kind: "rejected"; readonly reason: string }
  | { readonly kind: "failed"; readonly reason: string; readonly retryAfterMs?: number };

export interface ReceiverSettings {
  readonly url: string;
  readonly timeoutMs: number;
  /** The header's value, asked for at each request so that a secret can be replaced. It may throw. */
  authorization(): string | undefined;
}

function outcomeOf({ statusCode: status = 0, headers }: IncomingMessage, text: string): Outcome {
  if (status >= 200 && status < 300) return { kind: "accepted" };
  const reason = `status ${status}${text && `: ${text}`}`;
  if (TOO_OLD.test(text)) return { kind: "rejected", reason: `${reason} (${AGE_CURE})` };
  if (status >= 500 || status === 429) {
    const after = headers["retry-after"] ?? "";
    const wait = /^\d+$/.test(after) ? 1000 * Number(after) : Date.parse(after) - Date.now();
    return { kind: "failed", reason, retryAfterMs: wait > 0 ? wait : undefined };
  }
  const fix = status < 400 ? "a redirect is not followed: give the final URL" : FIXES[status];
  return { kind: "rejected", reason: fix ? `${reason} (${fix})` : reason };
}

async function startOf(response: IncomingMessage): Promise<string> {
  let text = "";
  try {
    for await (const piece of response.setEncoding("utf8")) {
      text += piece;
      if (text.length >= MAX_QUOTED_CHARACTERS) break;
    }
  } catch {
    // The status is what counts.
  }
  return text.slice(0, MAX_QUOTED_CHARACTERS).trim();
}

/** The server at the other end. */
export class Receiver {
  /** For messages: without credentials or query. */
  readonly name: string;
  private readonly url: URL;
  private readonly agent: PlainAgent;

  constructor(private readonly settings: ReceiverSettings) {
    this.url = Object.assign(new URL(settings.url), { username: "", password: "" });
    this.name = this.url.origin + this.url.pathname;
    this.agent = new (this.url.protocol === "https:" ? TlsAgent : PlainAgent)({ keepAlive: true });
  }

  /** Never rejects, and settles within the timeout. */
  async send(body: Uint8Array): Promise<Outcome> {
    const { timeoutMs } = this.settings;
    try {
      const authorization = this.settings.authorization();
      const headers = { ...HEADERS, "content-length": body.length, ...(authorization && { authorization }) };
      const options = { method: "POST", headers, agent: this.agent, signal: AbortSignal.timeout(timeoutMs) };
      const response = await new Promise<IncomingMessage>((resolve, reject) => {
        request(this.url, options, resolve).on("error", reject).end(body);
      });
      return outcomeOf(response, await startOf(response));
    } catch (error) {
      const reason = errorCode(error) === "ABORT_ERR" ? `no answer in ${timeoutMs / 1000} s` : reasonOf(error);
      return { kind: "failed", reason };
    }
  }

  /** Fails the request that is under way. */
  close(): void {
    this.agent.destroy();
  }
}
