// Compact counter samples: generic and Ethernet counters for a port, and VLAN counters for a VLAN.

import { Total } from "../../capture/totals.ts";
import type { DataSource } from "../../engine/data-source.ts";
import type { Counters } from "../../memory/counters.ts";
import { discards, fcsErrors, frameTooLongs, unicastFrames } from "../interfaces/input-counts.ts";
import type { Exporter } from "./exporter.ts";
import { VlanCounter } from "./sampling-plan.ts";

enum Format {
  CounterSample = 2,
  Generic = 1,
  Ethernet = 2,
  Vlan = 5,
}

const ETHERNET_CSMACD = 6;
const DIRECTION_IN = 3;
const PROMISCUOUS = 1;
const UNAVAILABLE = 0xffff_ffff;

/** A word, the low word of a count, or all 64 bits of one. */
type Field = number | bigint | { readonly hyper: bigint };
type CounterRecord = readonly [format: Format, fields: readonly Field[]];

function addCounterSample(exporter: Exporter, sourceId: number, records: readonly CounterRecord[]): void {
  const fieldSizes = records.flatMap(([, fields]) => fields.map((field) => (typeof field === "object" ? 8 : 4)));
  const writer = exporter.add(fieldSizes.reduce((sum, size) => sum + size, 20 + 8 * records.length));
  const sample = writer.begin(Format.CounterSample);
  writer.word(++exporter.streamOf(sourceId).counterSequence);
  writer.word(sourceId);
  writer.word(records.length);
  for (const [format, fields] of records) {
    const record = writer.begin(format);
    for (const field of fields) {
      if (typeof field === "object") writer.hyper(field.hyper);
      else writer.word(typeof field === "bigint" ? Number(BigInt.asUintN(32, field)) : field);
    }
    writer.end(record);
  }
  writer.end(sample);
}

/** The generic counters are those of IF-MIB, in which all frames of a mirror come in. */
export function addPortCounters(exporter: Exporter, source: DataSource, strictLengths: boolean): void {
  const { ifIndex, link } = source;
  const totals = source.totals();
  const [multicast, broadcast, bad] = [totals[Total.Multicast], totals[Total.Broadcast], totals[Total.BadFrames]];
  const status = (link.isEnabled ? 1 : 0) | (link.status === "up" ? 2 : 0);
  const port = [ifIndex, ETHERNET_CSMACD, { hyper: BigInt(link.bitsPerSecond) }, DIRECTION_IN, status];
  const frames = [unicastFrames(totals), multicast, broadcast, discards(totals), bad, totals[Total.Skipped]];
  const received = [{ hyper: totals[Total.Octets] }, ...frames];
  const sent = [{ hyper: 0n }, 0, 0, 0, 0, 0];

  // Of the thirteen dot3Stats counters, only FCSErrors and FrameTooLongs are known for every kind of source.
  const ethernet = new Array<Field>(13).fill(UNAVAILABLE);
  ethernet[1] = fcsErrors(totals);
  ethernet[10] = frameTooLongs(totals, strictLengths);
  addCounterSample(exporter, ifIndex, [
    [Format.Generic, [...port, ...received, ...sent, PROMISCUOUS]],
    [Format.Ethernet, ethernet],
  ]);
}

/** `counts` has the VLAN's counters on each source. */
export function addVlanCounters(exporter: Exporter, sourceId: number, vlan: number, counts: readonly Counters[]): void {
  const sum = (counter: VlanCounter): bigint => counts.reduce((total, each) => total + each.read(counter), 0n);
  const frames = [VlanCounter.Unicast, VlanCounter.Multicast, VlanCounter.Broadcast].map(sum);
  addCounterSample(exporter, sourceId, [
    [Format.Vlan, [vlan, { hyper: sum(VlanCounter.Octets) }, ...frames, UNAVAILABLE]],
  ]);
}
