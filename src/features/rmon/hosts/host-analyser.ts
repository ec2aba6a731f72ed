import type { AnalyserKind, RecordAnalyser } from "../../../engine/analyser.ts";
import { BATCH_RECORDS, RecordFlag, RecordWord } from "../../../engine/records.ts";
import { NO_ROW } from "../../../memory/hash-index.ts";
import type { RowShape } from "../../../memory/table-layout.ts";
import { keyField } from "../../../memory/table-reader.ts";
import { tableWriter } from "../../../memory/table-writer.ts";
import type { TableConfig } from "../collection.ts";

export enum HostCounter {
  InFrames,
  InOctets,
  OutFrames,
  OutOctets,
  OutErrors,
  OutBroadcast,
  OutMulticast,
  Count,
}

export const HOST_SHAPE: RowShape = { keyWords: 2, counters: HostCounter.Count, paddedWord: 1 };
export const HOST_ADDRESS = keyField(0, 6);

/** Counts each frame for its sender and its receiver (RFC 2819, host group). */
function hostCounts({ table }: TableConfig, records: Int32Array): RecordAnalyser<TableConfig> {
  const hosts = tableWriter(table, records);
  const senders = new Int32Array(BATCH_RECORDS);
  const receivers = new Int32Array(BATCH_RECORDS);

  /** A bad frame's addresses cannot be trusted, so it counts only for a sender that is already in the table. */
  const countBadFrame = (at: number): void => {
    const sender = hosts.find(at + RecordWord.Source, NO_ROW);
    if (sender === NO_ROW) return;
    hosts.add(sender, HostCounter.OutFrames, 1);
    hosts.add(sender, HostCounter.OutOctets, records[at + RecordWord.Length]);
    hosts.add(sender, HostCounter.OutErrors, 1);
  };

  const onRecords: RecordAnalyser<TableConfig>["onRecords"] = (start, end, step) => {
    hosts.prefetch(start + RecordWord.Source, end, step, senders);
    hosts.prefetch(start + RecordWord.Destination, end, step, receivers);
    for (let at = start, i = 0; at < end; at += step, i++) {
      const flags = records[at + RecordWord.Flags];
      if (!(flags & RecordFlag.Addressed)) continue;
      if (!(flags & RecordFlag.Good)) {
        countBadFrame(at);
        continue;
      }
      const length = records[at + RecordWord.Length];
      hosts.setTime(records[at + RecordWord.Ticks]);

      const sender = hosts.findOrAdd(at + RecordWord.Source, senders[i]);
      hosts.add(sender, HostCounter.OutFrames, 1);
      hosts.add(sender, HostCounter.OutOctets, length);
      if (flags & (RecordFlag.Broadcast | RecordFlag.Multicast)) {
        hosts.add(sender, flags & RecordFlag.Broadcast ? HostCounter.OutBroadcast : HostCounter.OutMulticast, 1);
      }

      const receiver = hosts.findOrAdd(at + RecordWord.Destination, receivers[i]);
      hosts.add(receiver, HostCounter.InFrames, 1);
      hosts.add(receiver, HostCounter.InOctets, length);
    }
  };
  return { onRecords };
}

export const hostAnalyser: AnalyserKind<TableConfig> = {
  name: "hosts",
  input: "records",
  cost: 35,
  create: hostCounts,
};
