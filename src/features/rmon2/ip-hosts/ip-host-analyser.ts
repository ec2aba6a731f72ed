import { Layer } from "../../../engine/classifier.ts";
import type { Collector, CollectorTables } from "../../../engine/collector.ts";
import { BATCH_RECORDS, DecodedWord, RecordFlag, RecordWord } from "../../../engine/records.ts";
import { AddressCounter } from "../address-keys.ts";
import { layeredCounts } from "../layered-counts.ts";

/** Counts each good IP frame for its two addresses. */
export function ipHostCollector(tables: CollectorTables, records: Int32Array): Collector {
  const { network, count, obey } = layeredCounts(tables, records, RecordFlag.InHosts);
  const senders = new Int32Array(BATCH_RECORDS);
  const receivers = new Int32Array(BATCH_RECORDS);
  return {
    obey,
    count(start, end) {
      network.guess(start + DecodedWord.Source, end, DecodedWord.Words, senders);
      network.guess(start + DecodedWord.Destination, end, DecodedWord.Words, receivers);
      for (let at = start, i = 0; at < end; at += DecodedWord.Words, i++) {
        const flags = records[at + RecordWord.Flags];
        if (!(flags & (RecordFlag.InHosts << Layer.Network))) continue;
        const sender = count(at, at + DecodedWord.Source, senders[i], AddressCounter.OutFrames);
        if (flags & (RecordFlag.Broadcast | RecordFlag.Multicast)) network.add(sender, AddressCounter.OutNonUnicast, 1);
        count(at, at + DecodedWord.Destination, receivers[i], AddressCounter.InFrames);
      }
    },
  };
}
