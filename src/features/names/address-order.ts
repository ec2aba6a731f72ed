// The rows of one name table in the order of their MIB index: the length of the address, and then its octets.
import type { Work } from "../../clock/slices.ts";
import { ADDRESS_WORDS, isIPv4 } from "../../codec/naming/binding.ts";
import { END, RowList } from "../../memory/row-list.ts";
import type { Indexed } from "../../snmp/tree/row-sources.ts";
import type { Oid } from "../../snmp/wire/oid.ts";
import type { KeyRows } from "./key-rows.ts";
import type { NameTable, TableWatcher } from "./name-table.ts";

const ROWS_PER_STEP = 64;
const MAC_OCTETS = 6;
/** A holder's first word is more than this if the holder is no MAC address. */
const MAC_START = 0xffff;

/** It is made at the first request, and from then on follows each change of the table. */
export class AddressOrder implements TableWatcher {
  private readonly rows: KeyRows;
  private readonly list = new RowList();
  private readonly isListed: Uint8Array;
  /** The rows below this were there before the order, and are still to be listed. */
  private unlisted: number;

  constructor(table: NameTable) {
    this.rows = table.rows;
    this.isListed = new Uint8Array(this.rows.limit);
    this.unlisted = this.rows.size;
    table.watcher = this;
  }

  onHeard(row: number): void {
    const { keys, keyWords } = this.rows;
    if (this.isListed[row] || (keyWords !== ADDRESS_WORDS && keys[row * keyWords] > MAC_START)) return;
    this.list.insertBefore(this.firstAfter(this.indexOf(row)), row);
    this.isListed[row] = 1;
  }

  beforeEviction(row: number): void {
    if (!this.isListed[row]) return;
    const index = this.indexOf(row);
    this.list.removeAt(this.list.seek((other) => this.compare(other, index) < 0));
    this.isListed[row] = 0;
  }

  /**
   * The first address after `index` for which `nameAt` has a name. Those that it passes over are dropped until they are heard of again,
   * so no walk meets them twice.
   */
  *next<Name>(index: Oid, nameAt: (index: Oid) => Name | undefined): Work<Indexed<Name> | undefined> {
    while (this.unlisted > 0) {
      this.onHeard(--this.unlisted);
      if (this.unlisted % ROWS_PER_STEP === 0) yield;
    }
    for (let position = this.firstAfter(index); position !== END; position = this.firstAfter(index)) {
      const row = this.list.rowAt(position);
      const found = this.indexOf(row);
      const name = nameAt(found);
      if (name !== undefined) return { index: found, row: name };
      this.list.removeAt(position);
      this.isListed[row] = 0;
      yield;
    }
    return undefined;
  }

  private firstAfter(index: Oid): number {
    return this.list.seek((row) => this.compare(row, index) <= 0);
  }

  private lengthOf(row: number): number {
    const { keys, keyWords } = this.rows;
    if (keyWords !== ADDRESS_WORDS) return MAC_OCTETS;
    return isIPv4(keys, row * keyWords) ? 4 : 16;
  }

  /** The address is the last `length` octets of the key. */
  private arc(row: number, length: number, place: number): number {
    if (place === 0) return length;
    const { keys, keyWords } = this.rows;
    const at = 4 * keyWords * (row + 1) - length + place - 1;
    return (keys[at >> 2] >>> (24 - 8 * (at & 3))) & 0xff;
  }

  private indexOf(row: number): Oid {
    const length = this.lengthOf(row);
    const index: number[] = [];
    for (let place = 0; place <= length; place++) index.push(this.arc(row, length, place));
    return index;
  }

  private compare(row: number, index: Oid): number {
    const length = this.lengthOf(row);
    for (let place = 0; place <= length && place < index.length; place++) {
      const difference = this.arc(row, length, place) - index[place];
      if (difference !== 0) return difference;
    }
    return 1 + length - index.length;
  }
}
