import { BATCH_RECORDS, RecordFlag, RecordWord } from "../../../capture/records.ts";
import type { RowShape, SharedTable } from "../../../memory/table-layout.ts";
import { keyField } from "../../../memory/table-reader.ts";
import { NO_ROW, type Records, TableWriter } from "../../../memory/table-writer.ts";
import type { Collector } from "../../collector.ts";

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

export const HOST_SHAPE: RowShape = { keyWords: 2, counters: HostCounter.Count };
export const HOST_ADDRESS = keyField(0, 6);

/** Counts each frame for its sender and its receiver (RFC 2819, host group). */
export class HostCollector implements Collector {
  private readonly hosts: TableWriter;
  private readonly senderHashes = new Int32Array(BATCH_RECORDS);
  private readonly receiverHashes = new Int32Array(BATCH_RECORDS);

  constructor(table: SharedTable) {
    this.hosts = new TableWriter(table);
  }

  count(frames: Records): void {
    const { hosts, senderHashes, receiverHashes } = this;
    const { words, end, stride } = frames;
    hosts.prepare(frames, RecordWord.Source, senderHashes);
    hosts.prepare(frames, RecordWord.Destination, receiverHashes);
    for (let at = frames.start, i = 0; at < end; at += stride, i++) {
      const flags = words[at + RecordWord.Flags];
      const length = words[at + RecordWord.Length];
      if (!(flags & RecordFlag.Addressed)) continue;
      if (!(flags & RecordFlag.Good)) {
        this.countBadFrame(hosts.find(words, at + RecordWord.Source, senderHashes[i]), length);
        continue;
      }
      hosts.setTime(words[at + RecordWord.Ticks]);

      const sender = hosts.findOrAdd(words, at + RecordWord.Source, senderHashes[i]);
      hosts.add(sender, HostCounter.OutFrames, 1);
      hosts.add(sender, HostCounter.OutOctets, length);
      if (flags & (RecordFlag.Broadcast | RecordFlag.Multicast)) {
        hosts.add(sender, flags & RecordFlag.Broadcast ? HostCounter.OutBroadcast : HostCounter.OutMulticast, 1);
      }

      const receiver = hosts.findOrAdd(words, at + RecordWord.Destination, receiverHashes[i]);
      hosts.add(receiver, HostCounter.InFrames, 1);
      hosts.add(receiver, HostCounter.InOctets, length);
    }
  }

  /** Its addresses cannot be trusted, so it counts only for a sender that is known. */
  private countBadFrame(sender: number, length: number): void {
    if (sender === NO_ROW) return;
    this.hosts.add(sender, HostCounter.OutFrames, 1);
    this.hosts.add(sender, HostCounter.OutOctets, length);
    this.hosts.add(sender, HostCounter.OutErrors, 1);
  }
}
