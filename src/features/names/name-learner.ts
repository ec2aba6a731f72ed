// Puts the workers' events in the name tables.
import { ADDRESS_WORDS, BindingKind, isIPv4, NO_HOLDER, setIPv4 } from "../../codec/naming/binding.ts";
import { SharedStrings } from "../../memory/shared-strings.ts";
import { HOLDER_WORDS, holderKey } from "./address-key.ts";
import { EventWord } from "./name-event.ts";
import type { NameStore } from "./name-store.ts";
import { NO_ENTRY } from "./name-table.ts";
import { Origin } from "./origin.ts";

const SHARED_STRINGS = 1 << 14;

/** What devices without a name call themselves, and the UUIDs behind which browsers hide an address in WebRTC. */
const NO_REAL_NAME = /^(localhost|none|[\da-f]{8}(-[\da-f]{4}){3}-[\da-f]{12})(\.|$)/;

export class NameLearner {
  private readonly strings = new SharedStrings(SHARED_STRINGS);
  private readonly address = new Int32Array(ADDRESS_WORDS);
  private readonly pair = new Int32Array(2 * ADDRESS_WORDS);
  private readonly holder = new Int32Array(HOLDER_WORDS);

  constructor(private readonly store: NameStore) {}

  /** The three arrays are views of one event queue. */
  onEvent(kind: BindingKind, words: Int32Array, doubles: Float64Array, octets: Buffer, at: number): void {
    const { address, pair } = this;
    const { mdns, windows, dns, lookups } = this.store.tables;
    const time = doubles[(at + EventWord.Time) >> 1];
    this.store.lastHeard = time;
    const holder = doubles[(at + EventWord.Holder) >> 1];
    const end = at + EventWord.Addresses + words[at + EventWord.Count] * ADDRESS_WORDS;
    const text = this.strings.at(octets, 4 * end, words[at + EventWord.NameLength]);
    const name = text === "" || (kind !== BindingKind.Lookup && NO_REAL_NAME.test(text)) ? null : text;
    if (name === null && kind !== BindingKind.Lease) return;
    if (kind === BindingKind.Claim) this.onClaim(holder, name, time);

    for (let next = at + EventWord.Addresses; next < end; next += ADDRESS_WORDS) {
      for (let i = 0; i < ADDRESS_WORDS; i++) address[i] = words[next + i];
      if (kind === BindingKind.Lookup) {
        for (let i = 0; i < ADDRESS_WORDS; i++) {
          pair[i] = words[at + EventWord.Receiver + i];
          pair[ADDRESS_WORDS + i] = address[i];
        }
        lookups.set(pair, name, Origin.Dns, time, NO_HOLDER);
        dns.set(address, name, Origin.Dns, time, NO_HOLDER);
      } else if (kind === BindingKind.ReverseLookup) dns.set(address, name, Origin.Dns, time, NO_HOLDER);
      else if (kind === BindingKind.Mdns) mdns.set(address, name, Origin.Mdns, time, holder);
      else if (kind === BindingKind.Llmnr) windows.set(address, name, Origin.Llmnr, time, holder);
      else if (kind === BindingKind.Netbios) windows.set(address, name, Origin.Netbios, time, holder);
      else this.onLease(holder, name, time);
    }
  }

  /** A request can come after its ACK, from another capture worker. So it names the lease that the client has, too. */
  private onClaim(holder: number, name: string | null, time: number): void {
    const { address } = this;
    const { holders, leases } = this.store.tables;
    const key = holderKey(holder, this.holder);
    const leased = holders.partner(holders.find(key));
    holders.set(key, name, Origin.Dhcp, time, leased);
    setIPv4(address, 0, leased);
    const lease = leases.find(address);
    if (leases.partner(leases.unexpired(lease, time)) === holder) {
      leases.set(address, name, Origin.Dhcp, Math.max(time, leases.since(lease)), holder);
    }
  }

  /** For `this.address`. The client's own name for itself wins over the server's. */
  private onLease(holder: number, offered: string | null, time: number): void {
    const { address } = this;
    const { holders, leases } = this.store.tables;
    const key = holderKey(holder, this.holder);
    const client = holders.find(key);
    const isClaimed = client !== NO_ENTRY && holders.origin(client) === Origin.Dhcp;
    const lease = leases.find(address);
    const lastHolder = leases.partner(lease);
    const known = holders.name(client) ?? (lastHolder === holder ? leases.name(lease) : null);
    const name = isClaimed ? known : (offered ?? known);
    const origin = isClaimed ? Origin.Dhcp : Origin.DhcpServer;
    holders.set(key, name, origin, time, isIPv4(address, 0) ? address[3] : holders.partner(client));
    leases.set(address, name, origin, time, holder);
    if (lastHolder !== holder) this.endOthersNames(holder, lastHolder, time);
  }

  /** A name that was announced from an unknown MAC address is taken for the last holder's. */
  private endOthersNames(holder: number, lastHolder: number, time: number): void {
    for (const table of this.store.ranked) {
      const entry = table.find(this.address);
      if (table.name(entry) === null || table.since(entry) > time) continue;
      const owner = table.partner(entry) || lastHolder;
      if (owner !== NO_HOLDER && owner !== holder) table.set(this.address, null, table.origin(entry), time, NO_HOLDER);
    }
  }
}
