import { vpiOf } from "../../codec/atm/cell.ts";
import { MessageType, RestartClass, type SignallingMessage } from "../../codec/atm/q2931.ts";
import { type Call, type Connection, type LinkListener, newParty, type Party, ServiceClass } from "./calls.ts";
import type { CircuitOwners } from "./circuit-owners.ts";

/** The limit on tracked calls and their added parties, together. */
export const MAX_PARTIES = 65_536;
/** Longer than any timer of Q.2931 lets a call stay half set up or half released. */
const UNFINISHED_MS = 240_000;
/** A SETUP is sent again after T303, which is four seconds. */
const REPEAT_MS = 8000;

function isSame(a: Uint8Array | undefined, b: Uint8Array | undefined): boolean {
  return a && b ? Buffer.compare(a, b) === 0 : a === b;
}

/** Tracks the calls of one link through their signalling. */
export class CallTracker {
  /** Calls that were dropped: `agedOut` because they never finished, and `crowdedOut` (evicted) at MAX_PARTIES. */
  agedOut = 0;
  crowdedOut = 0;
  /** This map and the set below are both ordered oldest first. */
  private readonly calls = new Map<number, Call>();
  private readonly unfinished = new Set<Call>();
  private partyCount = 0;

  constructor(
    private readonly owners: CircuitOwners,
    private readonly listener: LinkListener,
  ) {}

  get size(): number {
    return this.calls.size;
  }

  isCall(connection: Connection): connection is Call {
    return "key" in connection;
  }

  receive(message: SignallingMessage, direction: number, signallingVpi: number, time: number): void {
    this.ageOut(time);
    if (message.type === MessageType.Restart) {
      this.restart(message, signallingVpi, time);
      return;
    }
    const origin = message.isReply ? 1 - direction : direction;
    const key = (2 * signallingVpi + origin) * 2 ** 23 + message.reference;
    if (message.type === MessageType.Setup && !message.isReply) this.setUp(key, message, origin, signallingVpi, time);
    const call = this.calls.get(key);
    if (call) this.advance(call, message, time);
  }

  /** Counts the time of the calls in progress up to now. */
  accrue(now: number): void {
    for (const call of this.calls.values()) if (call.state === "established") this.countTime(call, now);
  }

  ageOut(now: number): void {
    for (const call of this.unfinished) {
      if (now - call.since < UNFINISHED_MS) return;
      this.agedOut++;
      this.forget(call, now);
    }
  }

  private setUp(key: number, message: SignallingMessage, direction: number, signallingVpi: number, time: number): void {
    const { calling, called, endpoint = 0 } = message;
    const earlier = this.calls.get(key);
    if (earlier) {
      const mayRepeat = earlier.state === "calling" || time - earlier.first.attemptedAt < REPEAT_MS;
      if (
        mayRepeat &&
        earlier.state !== "releasing" &&
        isSame(earlier.calling, calling) &&
        isSame(earlier.first.address, called)
      )
        return;
      // The call reference is in use again, so the earlier call's release was missed.
      this.forget(earlier, time);
    }
    this.makeRoom(time);
    const first = newParty(called, time);
    const call: Call = {
      key,
      signallingVpi,
      serviceClass: message.isBestEffortOrAbr ? ServiceClass.AbrAndUbr : ServiceClass.CbrAndVbr,
      calling,
      direction,
      first,
      parties: new Map([[endpoint, first]]),
      cells: [0, 0],
      cellTicks: 0,
      circuit: undefined,
      state: "calling",
      since: time,
      seconds: 0,
    };
    this.calls.set(key, call);
    this.unfinished.add(call);
    this.partyCount++;
    this.listener.attempted(call, first);
  }

  private advance(call: Call, message: SignallingMessage, time: number): void {
    const { type, circuit, endpoint } = message;
    if (call.state === "calling" && circuit !== undefined) this.propose(call, circuit);
    if (type === MessageType.Connect && call.state === "calling") this.connect(call, time);
    else if (type === MessageType.Release) this.release(call, time);
    else if (type === MessageType.ReleaseComplete) this.forget(call, time);
    else if (endpoint !== undefined && call.state !== "releasing") this.changeParty(call, endpoint, message, time);
  }

  /** A call that may yet be rejected does not take a circuit from its current owner. */
  private propose(call: Call, circuit: number): void {
    if (call.circuit !== undefined) this.owners.free(call.circuit, call);
    call.circuit = circuit;
    if (!this.owners.ownerOf(circuit)) this.owners.assign(circuit, call);
  }

  private connect(call: Call, time: number): void {
    if (call.circuit !== undefined) {
      const holder = this.owners.ownerOf(call.circuit);
      // The circuit is in use again, so that call's release was missed. A PVC keeps its circuit.
      if (holder && holder !== call && this.isCall(holder) && holder.state !== "calling") this.forget(holder, time);
      if (!holder || this.isCall(holder)) this.owners.assign(call.circuit, call);
    }
    call.state = "established";
    call.since = time;
    this.unfinished.delete(call);
    this.establish(call, call.first, time);
  }

  private establish(call: Call, party: Party, time: number): void {
    this.owners.settle(call);
    party.isEstablished = true;
    this.listener.established(call, party, time);
  }

  private changeParty(call: Call, endpoint: number, { type, called }: SignallingMessage, time: number): void {
    const party = call.parties.get(endpoint);
    if (type === MessageType.AddParty) {
      if (party && isSame(party.address, called)) return;
      if (party) this.drop(call, endpoint, party, time);
      this.makeRoom(time);
      if (!this.calls.has(call.key)) return;
      const added = newParty(called, time);
      // A call that has lost all its parties still counts as one toward MAX_PARTIES.
      if (call.parties.size > 0) this.partyCount++;
      call.parties.set(endpoint, added);
      this.listener.attempted(call, added);
    } else if (party && type === MessageType.AddPartyAcknowledge) {
      if (!party.isEstablished && party !== call.first) this.establish(call, party, time);
    } else if (party && type >= MessageType.AddPartyReject && type <= MessageType.DropPartyAcknowledge) {
      this.drop(call, endpoint, party, time);
    }
  }

  private drop(call: Call, endpoint: number, party: Party, time: number): void {
    this.owners.settle(call);
    this.countPartyTime(call, party, time);
    call.parties.delete(endpoint);
    if (call.parties.size > 0) this.partyCount--;
  }

  /** The call keeps its circuit until the release is complete, for the cells that are still on their way. */
  private release(call: Call, time: number): void {
    if (call.state === "releasing") return;
    if (call.state === "established") this.countTime(call, time);
    call.state = "releasing";
    call.since = time;
    this.unfinished.delete(call);
    this.unfinished.add(call);
  }

  private forget(call: Call, time: number): void {
    this.release(call, time);
    this.owners.settle(call);
    if (call.circuit !== undefined) this.owners.free(call.circuit, call);
    this.calls.delete(call.key);
    this.unfinished.delete(call);
    this.partyCount -= Math.max(call.parties.size, 1);
  }

  private restart({ restartClass, circuit }: SignallingMessage, signallingVpi: number, time: number): void {
    const isMeant = (call: Call): boolean => {
      if (restartClass === RestartClass.All) return true;
      if (call.circuit === undefined || circuit === undefined) return false;
      return restartClass === RestartClass.Path ? vpiOf(call.circuit) === vpiOf(circuit) : call.circuit === circuit;
    };
    for (const call of this.calls.values())
      if (call.signallingVpi === signallingVpi && isMeant(call)) this.forget(call, time);
  }

  private makeRoom(time: number): void {
    if (this.partyCount < MAX_PARTIES) return;
    const [oldest] = this.unfinished.size > 0 ? this.unfinished : this.calls.values();
    this.crowdedOut++;
    this.forget(oldest, time);
  }

  private countTime(call: Call, time: number): void {
    const more = Math.round((time - call.first.attemptedAt) / 1000) - call.seconds;
    if (more > 0) {
      call.seconds += more;
      this.listener.lasted(call, undefined, more);
    }
    for (const party of call.parties.values()) this.countPartyTime(call, party, time);
  }

  private countPartyTime(call: Call, party: Party, time: number): void {
    const more = Math.round((time - party.attemptedAt) / 1000) - party.seconds;
    if (!party.isEstablished || more <= 0) return;
    party.seconds += more;
    this.listener.lasted(call, party, more);
  }
}
