import type { Clock } from "../../clock/clock.ts";
import type { VersionName } from "../access/rules.ts";
import type { MibModule } from "../smi/declaration.ts";
import type { ObjectTree } from "../tree/object-tree.ts";
import type { Transactions } from "../tree/transaction.ts";
import { BerError, BerReader } from "../wire/ber-reader.ts";
import { Version } from "../wire/community-message.ts";
import { ErrorStatus, Refusal } from "../wire/error-status.ts";
import { PduType, RESPONSE_OVERHEAD, type ResponsePdu } from "../wire/pdu.ts";
import { Tag } from "../wire/value.ts";
import type { Admitted, Arrival, SecurityContext } from "./admission.ts";
import { CommunitySecurity } from "./community-security.ts";
import { RecentSets } from "./recent-sets.ts";
import { type Answer, type Request, Responder, refusalOf } from "./responder.ts";
import { describeSet } from "./set-record.ts";
import { SetRuleChecks } from "./set-rule-checks.ts";
import { UserSecurity } from "./user-security.ts";

/** For SETs and for reads, so that neither kind can shut out the other. */
const MAX_WAITING_REQUESTS = 256;

const VERSION_NAMES = new Map<number, VersionName>([
  [Version.V1, "v1"],
  [Version.V2c, "v2c"],
  [Version.V3, "v3"],
]);

export interface AgentOptions extends SecurityContext {
  readonly tree: ObjectTree;
  /** Those that declare the objects of the tree. */
  readonly modules: readonly MibModule[];
  readonly transactions: Transactions;
  readonly protocolClock: Clock;
  /** Replies to GETBULK are shortened to this many octets. */
  readonly maxBulkSize: number;
  /** Called with a log line that says who set what from where, and with what outcome. The line holds no secret. */
  onSet(line: string, isByWriter: boolean): void;
  /** Called for a bug in the probe's own code. The manager gets genErr. */
  onFault(error: unknown): void;
}

/** Turns SNMP datagrams into replies. It has no sockets of its own. */
export class Agent {
  private readonly communities: CommunitySecurity;
  private readonly users: UserSecurity;
  private readonly responder: Responder;
  private readonly recentSets: RecentSets<Promise<Answer>>;
  private readonly waiting = { sets: 0, reads: 0 };

  constructor(private readonly options: AgentOptions) {
    this.communities = new CommunitySecurity(options);
    this.users = new UserSecurity(options);
    const { tree, modules, transactions, protocolClock, onFault } = options;
    this.responder = new Responder(tree, transactions, new SetRuleChecks(tree, modules), protocolClock, onFault);
    this.recentSets = new RecentSets(options.protocolClock);
  }

  /** Calls `reply` at most once, now or later. `sender` is the address and port that the datagram came from. */
  receive(datagram: Uint8Array, sender: string, reply: (datagram: Uint8Array) => void): void {
    const { statistics } = this.options;
    statistics.inPkts++;
    const admitted = this.admit({ datagram, sender, reply });
    if (!admitted) return;
    const kind = admitted.pdu.type === PduType.Set ? "sets" : "reads";
    if (this.waiting[kind] >= MAX_WAITING_REQUESTS) {
      statistics.busyDrops++;
      return;
    }

    const answer = this.answer(admitted, sender);
    if (!(answer instanceof Promise)) {
      this.send(admitted, answer, reply);
      return;
    }
    this.waiting[kind]++;
    void answer.then((late) => {
      this.waiting[kind]--;
      this.send(admitted, late, reply);
    });
  }

  private admit(arrival: Arrival): Admitted | undefined {
    const { statistics, policy } = this.options;
    try {
      const message = new BerReader(arrival.datagram).sequence();
      const version = message.integer32();
      const name = VERSION_NAMES.get(version);
      if (name && policy.versions.includes(name)) {
        return name === "v3" ? this.users.admit(message, arrival) : this.communities.admit(version, message, arrival);
      }
      statistics.inBadVersions++;
    } catch (error) {
      if (!(error instanceof BerError)) throw error;
      statistics.inAsnParseErrs++;
    }
    return undefined;
  }

  private answer(admitted: Admitted, sender: string): Answer | Promise<Answer> {
    const { pdu, principal, who, isV1, maxSize } = admitted;
    const { readView: view, writeView } = principal;
    const { options } = this;
    const overhead = admitted.overhead + RESPONSE_OVERHEAD;
    const room = maxSize - overhead;
    if (!view) return refusalOf({ pdu, isV1, room }, new Refusal(ErrorStatus.AuthorizationError, "no access"));

    const request: Request = {
      pdu,
      isV1,
      view,
      writeView,
      receivedAt: options.protocolClock.now(),
      // SNMPv1 never sees a Counter64 (RFC 3584, section 4.2.2.1).
      sees: (object) => !(isV1 && object.tag === Tag.Counter64),
      room,
      bulkRoom: Math.min(options.maxBulkSize, maxSize) - overhead,
    };
    if (pdu.type !== PduType.Set) return this.responder.respond(request);
    const set = async (): Promise<Answer> => {
      const answer = await this.responder.respond(request);
      options.onSet(`SET by ${who} from ${sender}: ${describeSet(options.tree, pdu, answer)}`, writeView !== undefined);
      return answer;
    };
    // Match retransmissions by PDU, not by datagram, since an SNMPv3 manager builds a new message for each retry.
    return writeView
      ? this.recentSets.answerOnce(`${sender} ${who} ${pdu.requestId}`, pdu.encodedVarbinds, set)
      : set();
  }

  private send({ wrap, maxSize }: Admitted, response: ResponsePdu, reply: (datagram: Uint8Array) => void): void {
    const datagram = wrap(response);
    if (datagram.length <= maxSize) reply(datagram);
    else this.options.statistics.silentDrops++;
  }
}
