// Count good frames by their outermost VLAN tag. An untagged frame has neither a VLAN nor a priority.

import { VLAN_MASK } from "../../codec/ethernet.ts";
import { ABSENT } from "../../codec/layers.ts";
import type { AnalyserKind, RecordAnalyser } from "../../engine/analyser.ts";
import { DecodedWord, RecordFlag, RecordWord } from "../../engine/records.ts";
import type { TableConfig } from "../rmon/collection.ts";
import { numberedCounts } from "../rmon2/numbered-counts.ts";

export const LAST_VLAN = 4094;
export const PRIORITIES = 8;

function tagCounts(
  { table }: TableConfig,
  records: Int32Array,
  numberOf: (tagControl: number) => number,
): RecordAnalyser<TableConfig> {
  const counts = numberedCounts(table, records);
  return {
    onRecords(start, end) {
      for (let at = start; at < end; at += DecodedWord.Words) {
        const tagControl = records[at + DecodedWord.TagControl];
        if (tagControl === ABSENT || !(records[at + RecordWord.Flags] & RecordFlag.Good)) continue;
        const number = numberOf(tagControl);
        if (number !== ABSENT) counts.count(number, at);
      }
    },
  };
}

function vlanOf(tagControl: number): number {
  const vlan = tagControl & VLAN_MASK;
  return vlan >= 1 && vlan <= LAST_VLAN ? vlan : ABSENT;
}

export const vlanAnalyser: AnalyserKind<TableConfig> = {
  name: "vlans",
  input: "records",
  cost: 3,
  decodes: () => true,
  create: (config, records) => tagCounts(config, records, vlanOf),
};

export const priorityAnalyser: AnalyserKind<TableConfig> = {
  name: "priorities",
  input: "records",
  cost: 3,
  decodes: () => true,
  create: (config, records) => tagCounts(config, records, (tagControl) => tagControl >> 13),
};
