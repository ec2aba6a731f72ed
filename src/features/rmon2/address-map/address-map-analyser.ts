import type { AnalyserKind, RecordAnalyser } from "../../../engine/analyser.ts";
import { BATCH_RECORDS, DecodedWord, RecordFlag, RecordWord } from "../../../engine/records.ts";
import type { RowShape } from "../../../memory/table-layout.ts";
import { tableWriter } from "../../../memory/table-writer.ts";
import type { TableConfig } from "../../rmon/collection.ts";
import { ADDRESS_WORDS, AddressCounter, IPV6_BIT, networkOf } from "../address-keys.ts";
import { DirectoryFlag, type ForgetProtocol } from "../protocol-directory.ts";

/** After the time of the last change: the MAC address, as the two words of a record. */
export enum MapCounter {
  MacStart = 1,
  MacEnd,
  Count,
}

export const MAP_SHAPE: RowShape = { keyWords: ADDRESS_WORDS, counters: MapCounter.Count, longKeyBit: IPV6_BIT };

export interface AddressMapConfig extends TableConfig {
  /** Up to the table's own. The sources share addressMapMaxDesiredEntries, so it changes. */
  readonly limit: number;
}

const WANTED = DirectoryFlag.InAddressMap | RecordFlag.Addressed;

/** Notes the MAC address from which each IP address last sent. */
function addressMapCounts(
  config: AddressMapConfig,
  records: Int32Array,
): RecordAnalyser<AddressMapConfig, ForgetProtocol> {
  const state = { at: 0, limit: 0 };
  const learn = (row: number): void => {
    addresses.set(row, MapCounter.MacStart, records[state.at + RecordWord.Source]);
    addresses.set(row, MapCounter.MacEnd, records[state.at + RecordWord.Source + 1]);
    addresses.set(row, AddressCounter.Changed, records[state.at + RecordWord.Ticks]);
  };
  const addresses = tableWriter(config.table, records, { added: learn });
  const hints = new Int32Array(BATCH_RECORDS);
  const configure = ({ limit }: AddressMapConfig): void => {
    state.limit = limit;
    addresses.setLimit(limit);
  };
  configure(config);
  return {
    onRecords(start, end) {
      if (state.limit === 0) return;
      addresses.prefetch(start + DecodedWord.Source, end, DecodedWord.Words, hints);
      for (let at = start, i = 0; at < end; at += DecodedWord.Words, i++) {
        if ((records[at + RecordWord.Flags] & WANTED) !== WANTED) continue;
        state.at = at;
        addresses.setTime(records[at + RecordWord.Ticks]);
        const row = addresses.findOrAdd(at + DecodedWord.Source, hints[i]);
        const isSame =
          addresses.get(row, MapCounter.MacStart) === records[at + RecordWord.Source] &&
          addresses.get(row, MapCounter.MacEnd) === records[at + RecordWord.Source + 1];
        if (!isSame) learn(row);
      }
    },
    configure,
    onCommand: ({ localIndex }) => addresses.removeWhere(0, (word) => networkOf(word) === localIndex),
  };
}

export const addressMapAnalyser: AnalyserKind<AddressMapConfig, ForgetProtocol> = {
  name: "addresses",
  input: "records",
  cost: 25,
  decodes: () => true,
  create: addressMapCounts,
};
