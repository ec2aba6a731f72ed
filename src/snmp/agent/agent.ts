import type { Clock } from "../../clock/clock.ts";
import type { Secret } from "../smi/declaration.ts";
import type { ObjectTree } from "../tree/object-tree.ts";
import type { Transactions } from "../tree/transaction.ts";
import { BerError, BerReader } from "../wire/ber-reader.ts";
import { communityMessage, Version } from "../wire/community-message.ts";
import { v1Status } from "../wire/error-status.ts";
import { decodeRequest, PduType, RESPONSE_OVERHEAD, type RequestPdu, type ResponsePdu, writePdu } from "../wire/pdu.ts";
import { Tag } from "../wire/value.ts";
import { Communities, type Community } from "./communities.ts";
import { RecentSets } from "./recent-sets.ts";
import { type Request, Responder } from "./responder.ts";
import type { AgentStatistics } from "./statistics.ts";

/** The most that a UDP datagram over IPv4 holds. */
export const MAX_MESSAGE_SIZE = 65_507;
/** The message's header, the version, and the community's header. */
const MESSAGE_OVERHEAD = 4 + 3 + 4;
const MAX_WAITING_REQUESTS = 256;

export interface AgentOptions {
  readonly tree: ObjectTree;
  readonly transactions: Transactions;
  readonly protocolClock: Clock;
  readonly statistics: AgentStatistics;
  readonly communities: readonly Community[];
  /** Replies to GETBULK are shortened to this many octets. */
  readonly maxBulkSize: number;
  /** Whether read access is enough for the contents of captured packets. */
  readonly readersSeePackets: boolean;
  onAuthenticationFailure(): void;
  /** Told of a defect in our own code. The manager gets genErr. */
  onFault(error: unknown): void;
}

interface Message {
  readonly version: Version;
  readonly community: Uint8Array;
  readonly pdu: RequestPdu;
}

/** Turns SNMPv1 and SNMPv2c datagrams into replies. It has no sockets of its own. */
export class Agent {
  private readonly statistics: AgentStatistics;
  private readonly communities: Communities;
  private readonly responder: Responder;
  private readonly recentSets: RecentSets<ResponsePdu | Promise<ResponsePdu>>;
  private waiting = 0;

  constructor(private readonly options: AgentOptions) {
    this.statistics = options.statistics;
    this.communities = new Communities(options.communities);
    this.responder = new Responder(options.tree, options.transactions, options.onFault);
    this.recentSets = new RecentSets(options.protocolClock);
  }

  /** Calls `reply` at most once, now or later. `sender` is the address and port that the datagram came from. */
  receive(datagram: Uint8Array, sender: string, reply: (datagram: Uint8Array) => void): void {
    this.statistics.inPkts++;
    const message = this.decode(datagram);
    const request = message && this.admit(message);
    if (!message || !request) return;

    const respond = (): ResponsePdu | Promise<ResponsePdu> => this.responder.respond(request);
    const isWrite = message.pdu.type === PduType.Set && request.mayWrite;
    const response = isWrite ? this.recentSets.answerOnce(sender, datagram, respond) : respond();
    if (!(response instanceof Promise)) {
      this.send(message, response, reply);
      return;
    }
    this.waiting++;
    void response.then((late) => {
      this.waiting--;
      this.send(message, late, reply);
    });
  }

  private decode(datagram: Uint8Array): Message | undefined {
    try {
      const message = new BerReader(datagram).sequence();
      const version = message.integer32();
      if (version !== Version.V1 && version !== Version.V2c) {
        this.statistics.inBadVersions++;
        return undefined;
      }
      const community = message.contentsOf(Tag.OctetString);
      const pdu = decodeRequest(message.element());
      message.expectEnd();
      if (pdu && version === Version.V1) checkV1(pdu);
      return pdu && { version, community, pdu };
    } catch (error) {
      if (!(error instanceof BerError)) throw error;
      this.statistics.inAsnParseErrs++;
      return undefined;
    }
  }

  private admit({ version, community, pdu }: Message): Request | undefined {
    const { statistics, options } = this;
    const access = this.communities.accessOf(community);
    if (!access) {
      statistics.inBadCommunityNames++;
      options.onAuthenticationFailure();
      return undefined;
    }
    if (this.waiting >= MAX_WAITING_REQUESTS) {
      statistics.busyDrops++;
      return undefined;
    }
    if (pdu.type === PduType.Set && access !== "write") statistics.inBadCommunityUses++;
    const overhead = MESSAGE_OVERHEAD + community.length + RESPONSE_OVERHEAD;
    const isV1 = version === Version.V1;
    return {
      pdu,
      isV1,
      mayWrite: access === "write",
      receivedAt: options.protocolClock.now(),
      // SNMPv1 never sees a Counter64 (RFC 3584, section 4.2.2.1).
      sees: (object) => !(isV1 && object.tag === Tag.Counter64) && (access === "write" || this.readersSee(object)),
      room: MAX_MESSAGE_SIZE - overhead,
      bulkRoom: options.maxBulkSize - overhead,
    };
  }

  private readersSee({ secret }: { readonly secret?: Secret }): boolean {
    return secret === undefined || (secret === "packets" && this.options.readersSeePackets);
  }

  private send({ version, community }: Message, response: ResponsePdu, reply: (datagram: Uint8Array) => void): void {
    const pdu = version === Version.V1 ? { ...response, status: v1Status(response.status) } : response;
    const datagram = communityMessage(version, community, (writer) => writePdu(writer, PduType.Response, pdu));
    if (datagram.length <= MAX_MESSAGE_SIZE) reply(datagram);
    else this.statistics.silentDrops++;
  }
}

function checkV1(pdu: RequestPdu): void {
  if (pdu.type === PduType.GetBulk) throw new BerError("SNMPv1 has no GETBULK");
  if (pdu.varbinds.some(({ element }) => element.tag === Tag.Counter64)) throw new BerError("SNMPv1 has no Counter64");
}
