// Remembers how much of each open flow has been counted ahead of its next record, so that the record adds only the rest.
//
// Open flows are read from the workers' rows, while records come through a queue. So a row may show a flow whose record
// has already come, or a new flow while the record of the last one is still on its way. An entry therefore names the
// record that it is for, by a hash of the flow's key and of the tick at which that record began.
import { IpProtocol } from "../../codec/layers.ts";
import type { FlowRecord } from "../flows/flow-record.ts";
import { KEY_WORDS, RecordWord, Side, State, Word } from "../flows/worker/flow-layout.ts";
import type { Growth } from "./tallies.ts";

enum Entry {
  /** The record that is expected from the slot, and the last one that came from it. */
  Expected,
  Last,
  /** How often the slot has shown another flow than the expected one. */
  Misses,
  /** What has been counted of the expected record. */
  Packets,
  Count,
}

export const LEDGER_OCTETS = Entry.Count * Uint32Array.BYTES_PER_ELEMENT + 2 * Float64Array.BYTES_PER_ELEMENT;

const NONE = 0;
/** A flow with more packets is counted even if its payloads are still read, as they are when a mirror cuts them off. */
const UNDECIDED_PACKETS = 64;
/** After so many misses, the expected record is taken to be among those that were lost. */
const MOST_MISSES = 3;

function stateOf({ words, at }: FlowRecord): number {
  return words[at + RecordWord.Row + Word.State];
}

function identityOf(record: FlowRecord): number {
  const { words } = record;
  const row = record.at + RecordWord.Row;
  let hash = Math.imul(words[row + Word.RecordTick], 0x9e37_79b1) ^ (stateOf(record) & State.Key);
  for (let i = Word.Ports; i < KEY_WORDS; i++) hash = Math.imul(hash ^ (hash >>> 15), 0x2c1b_3c6d) ^ words[row + i];
  return hash >>> 0 || 1;
}

/** Whether its application or its service may still change. Over UDP, only QUIC and DTLS name their server. */
function isUndecided(flow: FlowRecord): boolean {
  const state = stateOf(flow);
  if (!(state & State.Inspected) || flow.wholePackets > UNDECIDED_PACKETS) return false;
  if (state & State.SeeksApplication || flow.protocol !== IpProtocol.Udp) return true;
  const name = flow.labels.application?.name;
  return name === "quic" || name === "dtls";
}

/** Fills `growth` with all that a record has. A flow counts with its first record. */
export function readWhole(record: FlowRecord, growth: Growth): void {
  growth.packets = record.packets(Side.Client) + record.packets(Side.Server);
  growth.sent = record.octets(Side.Client);
  growth.received = record.octets(Side.Server);
  growth.flows = stateOf(record) & State.Continued ? 0 : 1;
}

export class FlowLedger {
  private readonly entries: Uint32Array;
  /** For each slot and side. */
  private readonly octets: Float64Array;

  constructor(slots: number) {
    this.entries = new Uint32Array(slots * Entry.Count);
    this.octets = new Float64Array(2 * slots);
  }

  /** Fills `growth` with what has not been counted of a record. */
  close(record: FlowRecord, growth: Growth): void {
    const { entries } = this;
    const { slot } = record;
    const identity = identityOf(record);
    readWhole(record, growth);
    entries[slot * Entry.Count + Entry.Last] = identity;
    if (entries[slot * Entry.Count + Entry.Expected] !== identity) return;
    this.subtractCounted(slot, growth);
    this.expect(slot, NONE);
  }

  /** Fills `growth` with what is new of an open flow, which then counts as counted. Returns false if nothing is. */
  advance(flow: FlowRecord, growth: Growth, hasLostRecords: boolean): boolean {
    const { entries, octets } = this;
    const { slot } = flow;
    const at = slot * Entry.Count;
    const state = stateOf(flow);
    const identity = identityOf(flow);
    if (state & State.TimeWait || entries[at + Entry.Last] === identity) return false;
    if (entries[at + Entry.Expected] !== identity) {
      if (isUndecided(flow)) return false;
      const isAwaited = entries[at + Entry.Packets] > 0;
      if (isAwaited && !(hasLostRecords && ++entries[at + Entry.Misses] >= MOST_MISSES)) return false;
      this.expect(slot, identity);
      // The names of a new flow may still be in the queue, so it waits for the next pass.
      if (!(state & State.Continued)) return false;
    }
    readWhole(flow, growth);
    this.subtractCounted(slot, growth);
    if (growth.packets === 0) return false;
    entries[at + Entry.Packets] += growth.packets;
    octets[2 * slot + Side.Client] += growth.sent;
    octets[2 * slot + Side.Server] += growth.received;
    return true;
  }

  /** A row that is read while its worker clears it can show less than before. */
  private subtractCounted(slot: number, growth: Growth): void {
    const packets = this.entries[slot * Entry.Count + Entry.Packets];
    if (packets === 0) return;
    growth.packets = Math.max(growth.packets - packets, 0);
    growth.sent = Math.max(growth.sent - this.octets[2 * slot + Side.Client], 0);
    growth.received = Math.max(growth.received - this.octets[2 * slot + Side.Server], 0);
    growth.flows = 0;
  }

  private expect(slot: number, identity: number): void {
    const { entries, octets } = this;
    const at = slot * Entry.Count;
    entries[at + Entry.Expected] = identity;
    entries[at + Entry.Misses] = entries[at + Entry.Packets] = 0;
    octets[2 * slot + Side.Client] = octets[2 * slot + Side.Server] = 0;
  }
}
