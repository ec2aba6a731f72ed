import { compileFilter } from "../../../capture/compile-filter.ts";
import { FrameFilter, tagsHiddenFrom } from "../../../capture/frame-filter.ts";
import { ADDRESS_WORDS } from "../../../codec/naming/binding.ts";
import { parseNetwork } from "../../../snmp/access/network.ts";
import { nanosecondsOf } from "../on-disk/blocks.ts";
import type { FileIndex } from "../on-disk/file-index.ts";
import type { TimeRange } from "../on-disk/index-layout.ts";
import { EVIDENCE_LIST, type Evidence, NAME_LIST, readList } from "../on-disk/lists.ts";
import { Prefix } from "../on-disk/prefix.ts";
import { StoredFrame } from "../on-disk/stored-frame.ts";
import { FlowMatcher } from "./flow-matcher.ts";
import { NotRecorded, type Query } from "./query.ts";

const ALWAYS: TimeRange = { from: Number.NEGATIVE_INFINITY, to: Number.POSITIVE_INFINITY };
const NEVER: TimeRange = { from: ALWAYS.to, to: ALWAYS.from };

/** An address stands for a name only while it had that name. */
interface Host extends TimeRange {
  readonly prefix: Prefix;
}

type Warn = (message: string) => void;

function hostsOf({ hosts }: Query, folder: string, warn: Warn): Host[] {
  const names = hosts.some((host) => typeof host === "string") ? readList(NAME_LIST, folder, warn) : [];
  return hosts.flatMap((host) => {
    if (typeof host !== "string") return { prefix: new Prefix(host), ...ALWAYS };
    const found = names.flatMap(([name, text, from, to]) => {
      const address = name === host && parseNetwork(text);
      return address ? { prefix: new Prefix(address), from: from ?? ALWAYS.from, to: to ?? ALWAYS.to } : [];
    });
    if (found.length > 0) return found;
    throw new NotRecorded(`the recording knows no host named ${host} (give its whole name, or its address)`);
  });
}

function evidenceOf({ evidence }: Query, folder: string, warn: Warn): Evidence | undefined {
  if (evidence === undefined) return undefined;
  const entry = readList(EVIDENCE_LIST, folder, warn).find(({ id }) => id === evidence);
  if (!entry) throw new NotRecorded(`the recording has no evidence ${evidence} (extract --list shows what it has)`);
  if (entry.isPartial)
    warn(`part of evidence ${evidence} has been deleted for newer evidence (raise --record-evidence)`);
  return entry;
}

/** Decides which parts of the files and which frames a query wants. */
export class Selector {
  /** Octets that every wanted frame has, if there are any. Searching for them is quicker than decoding each frame. */
  readonly landmark: Uint8Array | undefined;
  private readonly hosts: readonly Host[];
  private readonly evidence: Evidence | undefined;
  private readonly filter: FrameFilter | undefined;
  private readonly flow: FlowMatcher | undefined;
  private readonly needsDecoding: boolean;
  private readonly stored = new StoredFrame();

  /** Throws a Failure. */
  constructor(
    private readonly query: Query,
    folder: string,
    warn: Warn,
  ) {
    const { filter, flow, ports } = query;
    this.filter = filter === undefined ? undefined : new FrameFilter(compileFilter(filter), tagsHiddenFrom(filter));
    this.hosts = hostsOf(query, folder, warn);
    this.evidence = evidenceOf(query, folder, warn);
    this.flow = flow && new FlowMatcher(flow);
    const only = this.flow?.addresses[0] ?? (this.hosts.length === 1 ? this.hosts[0].prefix : undefined);
    this.landmark = only?.isAddress ? only.octets : undefined;
    this.needsDecoding = this.hosts.length + ports.length > 0 || filter !== undefined || flow !== undefined;
  }

  /** The times that are wanted of a source. */
  rangeOf(source: number): TimeRange {
    const { evidence, query } = this;
    if (source !== (query.source ?? source)) return NEVER;
    const { from, to } = evidence ? (evidence.windows.find((window) => window.source === source) ?? NEVER) : ALWAYS;
    return { from: Math.max(from, query.from ?? from), to: Math.min(to, query.to ?? to) };
  }

  /** The parts that may have the addresses. Undefined stands for all. */
  maskIn(index: FileIndex): Int32Array | undefined {
    const masks = this.flow?.addresses.map((address) => index.maskOf([address])) ?? [];
    if (this.hosts.length > 0) masks.push(index.maskOf(this.hosts.map(({ prefix }) => prefix)));
    return masks.length > 0 ? masks.reduce((all, mask) => all.map((word, i) => word & mask[i])) : undefined;
  }

  /** For the packet block at `at`, in any order. */
  mayWant(bytes: DataView, words: Int32Array, at: number, linkType: number, time: number): boolean {
    if (this.isTrimmed(words, at, time)) return false;
    if (!this.needsDecoding) return true;
    const { stored, filter, flow } = this;
    const { ports } = this.query;
    if (!stored.decode(bytes, words, at, linkType)) return false;
    if (this.hosts.length > 0 && !this.hasHost(time)) return false;
    const { sourcePort, destinationPort } = stored.layers;
    if (ports.length > 0 && !ports.includes(sourcePort) && !ports.includes(destinationPort)) return false;
    return (flow === undefined || flow.mayMatch(stored)) && (filter === undefined || filter.accepts(stored.frame));
  }

  /** For each block that it may want, in time order. */
  wants(bytes: DataView, words: Int32Array, at: number, linkType: number, time: number): boolean {
    const { stored, flow } = this;
    return flow === undefined || (stored.decode(bytes, words, at, linkType) && flow.matches(stored, time));
  }

  private isTrimmed(words: Int32Array, at: number, time: number): boolean {
    const { from, to, trim } = this.query;
    if (trim === undefined) return false;
    const nanoseconds = nanosecondsOf(words, at);
    return (time === from && nanoseconds < trim.start) || (time + 1 === to && nanoseconds >= 1000 - trim.end);
  }

  private hasHost(time: number): boolean {
    const { hosts } = this;
    const { addresses, ipVersion } = this.stored;
    for (let i = 0; i < hosts.length; i++) {
      const { prefix, from, to } = hosts[i];
      if (prefix.ipVersion !== ipVersion || time < from || time >= to) continue;
      if (prefix.holds(addresses, 0) || prefix.holds(addresses, ADDRESS_WORDS)) return true;
    }
    return false;
  }
}
