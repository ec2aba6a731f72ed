import type { AnalyserKind, RecordAnalyser } from "../../../engine/analyser.ts";
import { Layer } from "../../../engine/classifier.ts";
import { BATCH_RECORDS, DecodedWord, RecordWord } from "../../../engine/records.ts";
import { AddressCounter } from "../address-keys.ts";
import { type LayeredTables, layeredCounts } from "../layered-counts.ts";
import { DirectoryFlag, type ForgetProtocol } from "../protocol-directory.ts";

/** Counts each good IP frame for its pair of addresses, which stand side by side in the record. */
function ipMatrixCounts(tables: LayeredTables, records: Int32Array): RecordAnalyser<LayeredTables, ForgetProtocol> {
  const { network, count, onCommand } = layeredCounts(tables, records, DirectoryFlag.InMatrix);
  const hints = new Int32Array(BATCH_RECORDS);
  return {
    onCommand,
    onRecords(start, end) {
      network.prefetch(start + DecodedWord.Source, end, DecodedWord.Words, hints);
      for (let at = start, i = 0; at < end; at += DecodedWord.Words, i++) {
        if (!(records[at + RecordWord.Flags] & (DirectoryFlag.InMatrix << Layer.Network))) continue;
        count(at, at + DecodedWord.Source, hints[i], AddressCounter.OutFrames);
      }
    },
  };
}

export const ipMatrixAnalyser: AnalyserKind<LayeredTables, ForgetProtocol> = {
  name: "ip-matrix",
  input: "records",
  cost: 40,
  decodes: () => true,
  create: ipMatrixCounts,
};
