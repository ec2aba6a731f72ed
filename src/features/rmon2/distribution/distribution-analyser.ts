import { Layer } from "../../../engine/classifier.ts";
import type { Collector, CollectorTables } from "../../../engine/collector.ts";
import { DecodedWord, RecordFlag, RecordWord } from "../../../engine/records.ts";
import { numberedCounts } from "../numbered-counts.ts";

/** Counts each good frame for its protocol at every layer. */
export function distributionCollector({ table }: CollectorTables, records: Int32Array): Collector {
  const protocols = numberedCounts(table, records);
  return {
    count(start, end) {
      for (let at = start; at < end; at += DecodedWord.Words) {
        if (!(records[at + RecordWord.Flags] & RecordFlag.Good)) continue;
        for (let layer = 0; layer < Layer.Count; layer++) {
          const protocol = records[at + DecodedWord.Protocols + layer];
          if (protocol !== 0) protocols.count(protocol, at);
        }
      }
    },
    obey(order) {
      if ("forgetProtocol" in order) protocols.forget(order.forgetProtocol);
    },
  };
}
