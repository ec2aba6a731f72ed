import { Layer } from "../../../engine/classifier.ts";
import type { Collector, CollectorTables } from "../../../engine/collector.ts";
import { BATCH_RECORDS, DecodedWord, RecordFlag, RecordWord } from "../../../engine/records.ts";
import { AddressCounter } from "../address-keys.ts";
import { layeredCounts } from "../layered-counts.ts";

/** Counts each good IP frame for its pair of addresses, which stand side by side in the record. */
export function ipMatrixCollector(tables: CollectorTables, records: Int32Array): Collector {
  const { network, count, obey } = layeredCounts(tables, records, RecordFlag.InMatrix);
  const guesses = new Int32Array(BATCH_RECORDS);
  return {
    obey,
    count(start, end) {
      network.guess(start + DecodedWord.Source, end, DecodedWord.Words, guesses);
      for (let at = start, i = 0; at < end; at += DecodedWord.Words, i++) {
        if (!(records[at + RecordWord.Flags] & (RecordFlag.InMatrix << Layer.Network))) continue;
        count(at, at + DecodedWord.Source, guesses[i], AddressCounter.OutFrames);
      }
    },
  };
}
