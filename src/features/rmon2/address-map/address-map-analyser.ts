import type { Collector, CollectorTables } from "../../../engine/collector.ts";
import { BATCH_RECORDS, DecodedWord, RecordFlag, RecordWord } from "../../../engine/records.ts";
import type { RowShape } from "../../../memory/table-layout.ts";
import { tableWriter } from "../../../memory/table-writer.ts";
import { ADDRESS_WORDS, AddressCounter, IPV6_BIT, networkOf } from "../address-keys.ts";

/** After the time of the last change: the MAC address, as the two words of a record. */
export enum MapCounter {
  MacStart = 1,
  MacEnd,
  Count,
}

export const MAP_SHAPE: RowShape = { keyWords: ADDRESS_WORDS, counters: MapCounter.Count, longKeyBit: IPV6_BIT };

const WANTED = RecordFlag.InAddressMap | RecordFlag.Addressed;

/** Notes the MAC address from which each IP address last sent. It adds no row before it is told a limit. */
export function addressMapCollector({ table }: CollectorTables, records: Int32Array): Collector {
  const state = { at: 0, limit: 0 };
  const learn = (row: number): void => {
    addresses.set(row, MapCounter.MacStart, records[state.at + RecordWord.Source]);
    addresses.set(row, MapCounter.MacEnd, records[state.at + RecordWord.Source + 1]);
    addresses.set(row, AddressCounter.Changed, records[state.at + RecordWord.Ticks]);
  };
  const addresses = tableWriter(table, records, { added: learn });
  const guesses = new Int32Array(BATCH_RECORDS);
  return {
    count(start, end) {
      if (state.limit === 0) return;
      addresses.guess(start + DecodedWord.Source, end, DecodedWord.Words, guesses);
      for (let at = start, i = 0; at < end; at += DecodedWord.Words, i++) {
        if ((records[at + RecordWord.Flags] & WANTED) !== WANTED) continue;
        state.at = at;
        addresses.setTime(records[at + RecordWord.Ticks]);
        const row = addresses.findOrAdd(at + DecodedWord.Source, guesses[i]);
        const isSame =
          addresses.get(row, MapCounter.MacStart) === records[at + RecordWord.Source] &&
          addresses.get(row, MapCounter.MacEnd) === records[at + RecordWord.Source + 1];
        if (!isSame) learn(row);
      }
    },
    obey(order) {
      if ("limit" in order) {
        state.limit = order.limit;
        addresses.setLimit(order.limit);
      } else addresses.removeWhere(0, (word) => networkOf(word) === order.forgetProtocol);
    },
  };
}
