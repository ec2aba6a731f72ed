// The part of a report that looks past the MAC addresses.
import { formatIp } from "../decode/ip-address.ts";
import type { Field, Row } from "../memory/table-reader.ts";
import type { Modules } from "../modules/modules.ts";
import { AddressCounter, addressIn, FIRST_ADDRESS, SECOND_ADDRESS } from "../modules/rmon2/address-keys.ts";
import { NumberedCounter } from "../modules/rmon2/numbered-counts.ts";
import { type ReportedTable, topOf } from "./reported-table.ts";

interface Traffic {
  readonly frames: number;
  readonly octets: number;
}

interface IpHost {
  readonly address: string;
  readonly outFrames: number;
  readonly outOctets: number;
  readonly inFrames: number;
  readonly inOctets: number;
}

export interface NetworkReport {
  /** A frame counts for a protocol at each layer. */
  readonly protocols: ReportedTable<{ readonly name: string } & Traffic>;
  readonly ipHosts: ReportedTable<IpHost>;
  readonly ipConversations: ReportedTable<{ readonly source: string; readonly destination: string } & Traffic>;
  readonly vlans: ReportedTable<{ readonly vlan: number } & Traffic>;
}

function ipAddress(row: Row, field: Field): string {
  return formatIp(addressIn(row, field));
}

/** The octets are in the counter after the frames. */
function traffic(row: Row, frames: number): Traffic {
  return { frames: Number(row.counter(frames)), octets: Number(row.counter(frames + 1)) };
}

export async function networkReport({ rmon2, vlans }: Modules, top: number): Promise<NetworkReport> {
  return {
    protocols: await topOf(rmon2.distribution, NumberedCounter.Octets, top, (row) => ({
      name: rmon2.directory.nameOf(row.key(0)),
      ...traffic(row, NumberedCounter.Frames),
    })),
    ipHosts: await topOf(rmon2.hosts, AddressCounter.OutOctets, top, (row) => ({
      address: ipAddress(row, FIRST_ADDRESS),
      outFrames: Number(row.counter(AddressCounter.OutFrames)),
      outOctets: Number(row.counter(AddressCounter.OutOctets)),
      inFrames: Number(row.counter(AddressCounter.InFrames)),
      inOctets: Number(row.counter(AddressCounter.InOctets)),
    })),
    ipConversations: await topOf(rmon2.matrix, AddressCounter.OutOctets, top, (row) => ({
      source: ipAddress(row, FIRST_ADDRESS),
      destination: ipAddress(row, SECOND_ADDRESS),
      ...traffic(row, AddressCounter.OutFrames),
    })),
    vlans: await topOf(vlans, NumberedCounter.Octets, top, (row) => ({
      vlan: row.key(0),
      ...traffic(row, NumberedCounter.Frames),
    })),
  };
}
