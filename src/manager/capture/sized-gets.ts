// Spreads GETs over requests whose replies each fit one Ethernet frame, and the agent's messages.
import type { Oid } from "../../snmp/wire/oid.ts";
import { MIN_MESSAGE_SIZE } from "../../snmp/wire/pdu.ts";
import type { Value } from "../../snmp/wire/value.ts";
import { isTooBig } from "../failures.ts";
import { UNFRAGMENTED_SIZE } from "../requests.ts";
import type { Session } from "../session.ts";

export const MAX_REPLY = UNFRAGMENTED_SIZE;
/** A varbind of captureBufferTable without the contents of its value. */
export const VARBIND_SIZE = 29;
export const MIN_SLICE = 32;
const REQUESTS_IN_FLIGHT = 4;

interface Wanted {
  readonly oid: Oid;
  /** The most octets that its value can have. */
  readonly size: number;
}

export class SizedGets {
  private replySize = MAX_REPLY;

  constructor(private readonly session: Session) {}

  /** For the varbinds of one reply. */
  get room(): number {
    return Math.max(this.replySize - this.session.envelope, VARBIND_SIZE + MIN_SLICE);
  }

  /** Undefined if the agent's messages are smaller than we thought. The caller then tries again. */
  async getAll(wanted: readonly Wanted[]): Promise<Value[] | undefined> {
    const requests: Oid[][] = [];
    let left = 0;
    for (const { oid, size } of wanted) {
      if (VARBIND_SIZE + size > left) {
        requests.push([]);
        left = this.room;
      }
      requests[requests.length - 1].push(oid);
      left -= VARBIND_SIZE + size;
    }
    const values: Value[] = [];
    try {
      for (let at = 0; at < requests.length; at += REQUESTS_IN_FLIGHT) {
        const replies = requests.slice(at, at + REQUESTS_IN_FLIGHT).map((oids) => this.session.get(oids));
        values.push(...(await Promise.all(replies)).flat());
      }
      return values;
    } catch (error) {
      if (!isTooBig(error) || this.replySize === MIN_MESSAGE_SIZE) throw error;
      this.replySize = Math.max(Math.floor(this.replySize * 0.7), MIN_MESSAGE_SIZE);
      return undefined;
    }
  }
}
