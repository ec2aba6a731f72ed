import type { AnalyserKind, RecordAnalyser } from "../../../engine/analyser.ts";
import { Layer } from "../../../engine/classifier.ts";
import { BATCH_RECORDS, DecodedWord, RecordFlag, RecordWord } from "../../../engine/records.ts";
import { AddressCounter } from "../address-keys.ts";
import { type LayeredTables, layeredCounts } from "../layered-counts.ts";
import { DirectoryFlag, type ForgetProtocol } from "../protocol-directory.ts";

/** Counts each good IP frame for its two addresses. */
function ipHostCounts(tables: LayeredTables, records: Int32Array): RecordAnalyser<LayeredTables, ForgetProtocol> {
  const { network, count, onCommand } = layeredCounts(tables, records, DirectoryFlag.InHosts);
  const senders = new Int32Array(BATCH_RECORDS);
  const receivers = new Int32Array(BATCH_RECORDS);
  return {
    onCommand,
    onRecords(start, end) {
      network.prefetch(start + DecodedWord.Source, end, DecodedWord.Words, senders);
      network.prefetch(start + DecodedWord.Destination, end, DecodedWord.Words, receivers);
      for (let at = start, i = 0; at < end; at += DecodedWord.Words, i++) {
        const flags = records[at + RecordWord.Flags];
        if (!(flags & (DirectoryFlag.InHosts << Layer.Network))) continue;
        const sender = count(at, at + DecodedWord.Source, senders[i], AddressCounter.OutFrames);
        if (flags & (RecordFlag.Broadcast | RecordFlag.Multicast)) network.add(sender, AddressCounter.OutNonUnicast, 1);
        count(at, at + DecodedWord.Destination, receivers[i], AddressCounter.InFrames);
      }
    },
  };
}

export const ipHostAnalyser: AnalyserKind<LayeredTables, ForgetProtocol> = {
  name: "ip-hosts",
  input: "records",
  cost: 45,
  decodes: () => true,
  create: ipHostCounts,
};
