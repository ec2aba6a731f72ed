import { lookup } from "node:dns/promises";
import snmp, { type Callback, type Session as PackageSession, type Varbind as PackageVarbind } from "net-snmp";
import { Failure } from "../failure.ts";
import { type Endpoint, formatEndpoint, isIPv6Endpoint } from "../snmp/wire/endpoint.ts";
import { formatOid, type Oid } from "../snmp/wire/oid.ts";
import type { Value, Varbind } from "../snmp/wire/value.ts";
import { dropAnswersBelow } from "./answer-level.ts";
import { explain, OutOfTime } from "./failures.ts";
import { fromPackage, packageUser, toPackage } from "./net-snmp-forms.ts";
import type { Target } from "./target.ts";

/** An SNMPv3 header with the longest engine ID, user name and digest. */
const V3_ENVELOPE = 250;
const COMMUNITY_ENVELOPE = 36;

/** IPv4 comes first, since most agents listen only there. */
async function addressOf(host: string): Promise<string> {
  const found = await lookup(host, { all: true }).catch(() => []);
  if (found.length === 0) throw new Failure(`cannot find the address of ${host} (check the name, or give an address)`);
  return (found.find(({ family }) => family === 4) ?? found[0]).address;
}

/** Requests to one agent. Each rejects with a Failure; see failures.ts for the kinds. */
export class Session {
  /** For messages. */
  readonly name: string;
  /** At most how many octets of a message are not varbinds. */
  readonly envelope: number;
  private inner: PackageSession;
  private hasAnswered = false;
  /** Fails each request that is under way. */
  private readonly pending = new Set<(error: Error) => void>();

  static async open(target: Target): Promise<Session> {
    return new Session(target, { address: await addressOf(target.host), port: target.port });
  }

  private constructor(
    private readonly target: Target,
    readonly agent: Endpoint,
  ) {
    const { credentials } = target;
    this.name = formatEndpoint({ address: target.host, port: target.port });
    this.envelope =
      "community" in credentials ? COMMUNITY_ENVELOPE + Buffer.byteLength(credentials.community) : V3_ENVELOPE;
    this.inner = this.connect();
  }

  /** Known once a request has been sent. */
  get localPort(): number {
    return this.inner.dgram.address().port;
  }

  async get(oids: readonly Oid[]): Promise<Value[]> {
    const found = await this.request<PackageVarbind[]>((done) => this.inner.get(oids.map(formatOid), done));
    return found.map((varbind) => fromPackage(varbind).value);
  }

  async next(oids: readonly Oid[]): Promise<Varbind[]> {
    const found = await this.request<PackageVarbind[]>((done) => this.inner.getNext(oids.map(formatOid), done));
    return found.map(fromPackage);
  }

  /** The successors of each OID. A reply that was shortened may lack the last OIDs altogether. */
  async bulk(oids: readonly Oid[], repetitions: number): Promise<Varbind[][]> {
    const names = oids.map(formatOid);
    const found = await this.request<PackageVarbind[][]>((done) => this.inner.getBulk(names, 0, repetitions, done));
    return found.map((successors) => successors.map(fromPackage));
  }

  async set(varbinds: readonly Varbind[]): Promise<void> {
    await this.request((done) => this.inner.set(varbinds.map(toPackage), done), true);
  }

  close(): void {
    this.inner.close();
  }

  private connect(): PackageSession {
    const { agent } = this;
    const { credentials, timeoutMs: timeout, retries } = this.target;
    const transport = isIPv6Endpoint(agent) ? "udp6" : "udp4";
    const options = { transport, port: agent.port, timeout, retries } as const;
    let inner: PackageSession;
    if ("community" in credentials) {
      inner = snmp.createSession(agent.address, credentials.community, { ...options, version: snmp.Version2c });
    } else {
      const { context } = credentials;
      const user = packageUser(credentials);
      inner = snmp.createV3Session(agent.address, user, { ...options, version: snmp.Version3, context });
      dropAnswersBelow(user.level, inner.dgram);
    }
    this.catchThrows(inner);
    // A datagram that cannot be read is as good as lost: its request is sent again.
    return inner.on("error", () => {});
  }

  /** The package throws at some answers, such as a Response to SNMPv3's discovery, and has then forgotten the request. */
  private catchThrows({ dgram }: PackageSession): void {
    const listeners = dgram.listeners("message");
    dgram.removeAllListeners("message").on("message", (datagram, sender) => {
      try {
        for (const listener of listeners) listener(datagram, sender);
      } catch {
        for (const fail of this.pending) fail(new Failure(`bad answer from ${this.name}: it does not fit the request`));
      }
    });
  }

  private async request<Result>(send: (done: Callback<Result>) => void, isSet = false): Promise<Result> {
    const { inner } = this;
    try {
      return await this.exchange(send, isSet);
    } catch (error) {
      if (inner === this.inner) {
        if (!(error instanceof OutOfTime)) throw error;
        // The package never forgets an engine's time. Closing it fails the other requests, which then come here too.
        this.inner = this.connect();
        inner.close();
      }
      return this.exchange(send, isSet);
    }
  }

  private exchange<Result>(send: (done: Callback<Result>) => void, isSet: boolean): Promise<Result> {
    return new Promise((resolve, reject) => {
      this.pending.add(reject);
      send((error, result) => {
        this.pending.delete(reject);
        const { agent, hasAnswered, target } = this;
        if (error) return reject(explain(error, { agent, credentials: target.credentials, hasAnswered, isSet }));
        this.hasAnswered = true;
        resolve(result);
      });
    });
  }
}
