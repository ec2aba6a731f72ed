// The fields that --geoip adds to a record, after those of `flowFields`.
import { ADDRESS_WORDS } from "../../codec/naming/binding.ts";
import { readAddress } from "../../engine/dataset/address-columns.ts";
import type { HostLabels } from "../../engine/dataset/host-labels.ts";
import { addressReader } from "./flow-address.ts";
import type { FlowKey } from "./flow-key.ts";
import { Side } from "./worker/flow-layout.ts";

export const GEO_FIELDS = [
  "clientAsn",
  "clientAsName",
  "clientCountry",
  "serverAsn",
  "serverAsName",
  "serverCountry",
] as const;

const [CLIENT, SERVER] = [addressReader(Side.Client), addressReader(Side.Server)];
const words = new Int32Array(ADDRESS_WORDS);

export function geoFields(flow: FlowKey, labels: Pick<HostLabels, "geoOf">) {
  const client = labels.geoOf(readAddress(CLIENT, flow, words));
  const server = labels.geoOf(readAddress(SERVER, flow, words));
  return {
    clientAsn: client.asn,
    clientAsName: client.asName,
    clientCountry: client.country,
    serverAsn: server.asn,
    serverAsName: server.asName,
    serverCountry: server.country,
  };
}

export type GeoFields = ReturnType<typeof geoFields>;
