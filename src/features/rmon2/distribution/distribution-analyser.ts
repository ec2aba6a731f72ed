import type { AnalyserKind, RecordAnalyser } from "../../../engine/analyser.ts";
import { Layer } from "../../../engine/classifier.ts";
import { DecodedWord, RecordFlag, RecordWord } from "../../../engine/records.ts";
import type { TableConfig } from "../../rmon/collection.ts";
import { numberedCounts } from "../numbered-counts.ts";
import type { ForgetProtocol } from "../protocol-directory.ts";

/** Counts each good frame for its protocol at every layer. */
function protocolCounts({ table }: TableConfig, records: Int32Array): RecordAnalyser<TableConfig, ForgetProtocol> {
  const protocols = numberedCounts(table, records);
  return {
    onRecords(start, end) {
      for (let at = start; at < end; at += DecodedWord.Words) {
        if (!(records[at + RecordWord.Flags] & RecordFlag.Good)) continue;
        for (let layer = 0; layer < Layer.Count; layer++) {
          const protocol = records[at + DecodedWord.Protocols + layer];
          if (protocol !== 0) protocols.count(protocol, at);
        }
      }
    },
    onCommand: ({ localIndex }) => protocols.forget(localIndex),
  };
}

export const protocolAnalyser: AnalyserKind<TableConfig, ForgetProtocol> = {
  name: "protocols",
  input: "records",
  cost: 15,
  decodes: () => true,
  create: protocolCounts,
};
