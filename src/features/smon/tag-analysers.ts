// Count good frames by their outermost VLAN tag. An untagged frame has neither a VLAN nor a priority.

import { VLAN_MASK } from "../../codec/ethernet.ts";
import { ABSENT } from "../../codec/layers.ts";
import type { Collector, CollectorTables } from "../../engine/collector.ts";
import { DecodedWord, RecordFlag, RecordWord } from "../../engine/records.ts";
import { numberedCounts } from "../rmon2/numbered-counts.ts";

export const LAST_VLAN = 4094;
export const PRIORITIES = 8;

function tagCollector(
  { table }: CollectorTables,
  records: Int32Array,
  numberOf: (tagControl: number) => number,
): Collector {
  const counts = numberedCounts(table, records);
  return {
    count(start, end) {
      for (let at = start; at < end; at += DecodedWord.Words) {
        const tagControl = records[at + DecodedWord.TagControl];
        if (tagControl === ABSENT || !(records[at + RecordWord.Flags] & RecordFlag.Good)) continue;
        const number = numberOf(tagControl);
        if (number !== ABSENT) counts.count(number, at);
      }
    },
  };
}

export function vlanCollector(tables: CollectorTables, records: Int32Array): Collector {
  return tagCollector(tables, records, (tagControl) => {
    const vlan = tagControl & VLAN_MASK;
    return vlan >= 1 && vlan <= LAST_VLAN ? vlan : ABSENT;
  });
}

export function priorityCollector(tables: CollectorTables, records: Int32Array): Collector {
  return tagCollector(tables, records, (tagControl) => tagControl >> 13);
}
