import { hostname } from "node:os";
import { Ethernet } from "../../codec/ethernet.ts";
import { AddressFamily, type Advertisement, bareAdvertisement, type ManagementAddress } from "../../codec/lldp.ts";
import type { DataSource } from "../../engine/data-source.ts";
import type { FeatureContext } from "../../engine/feature/context.ts";
import { ifEthernet } from "../../engine/feature/source-column.ts";
import { displayString, EMPTY, text } from "../../snmp/smi/conventions.ts";
import { objectOid, type ValueOf } from "../../snmp/smi/declaration.ts";
import { ownQuery } from "../../snmp/tree/query.ts";
import { mapRows } from "../../snmp/tree/row-sources.ts";
import { serveScalars, serveTable, stored } from "../../snmp/tree/serve.ts";
import { addressOctets } from "../../snmp/wire/endpoint.ts";
import { system } from "../system/system-mib.ts";
import { addressConfig, localAddresses, localPorts, localSystem, type portConfig } from "./local-mib.ts";
import { addressColumns, addressRows } from "./management-addresses.ts";

export type OptionalTlvs = ValueOf<typeof portConfig.columns.TLVsTxEnable>;

const STATION = ["stationOnly"] as const;

export function hasMacAddress({ link }: DataSource): boolean {
  return link.address.length === Ethernet.AddressSize;
}

/** What the probe says about itself, in the local tables and on the wire. */
export class LocalSystem {
  private readonly address: ManagementAddress;
  private readonly addressPorts = stored<ManagementAddress, Uint8Array>(EMPTY);
  private readonly machineName = text(hostname() || "localhost");

  constructor(
    private readonly context: FeatureContext,
    agentAddress: string,
  ) {
    const { tree, sources } = context;
    const address = addressOctets(agentAddress);
    const family = address.length === 4 ? AddressFamily.IPv4 : AddressFamily.IPv6;
    this.address = { family, address, numbering: "unknown", interfaceNumber: 0, oid: EMPTY };

    serveScalars(tree, localSystem, {
      chassisIdSubtype: () => this.chassis().subtype,
      chassisId: () => this.chassis().id,
      sysName: () => this.systemText("name"),
      sysDesc: () => this.systemText("descr"),
      sysCapSupported: () => STATION,
      sysCapEnabled: () => STATION,
    });
    serveTable(tree, localPorts, mapRows(sources, ifEthernet), {
      idSubtype: (source) => this.identityOf(source).port.subtype,
      id: (source) => this.identityOf(source).port.id,
      desc: (source) => text(source.name),
    });
    const addresses = addressRows([this.address]);
    serveTable(tree, localAddresses, addresses, { ...addressColumns, len: () => 1 + address.length });
    serveTable(tree, addressConfig, addresses, { portsTxEnable: this.addressPorts });
  }

  identityOf(source: DataSource): Pick<Advertisement, "chassis" | "port"> {
    return { chassis: this.chassis(), port: { subtype: "interfaceName", id: text(source.name) } };
  }

  advertisementOf(source: DataSource, tlvs: OptionalTlvs): Advertisement {
    const bit = source.ifIndex - 1;
    const sendsAddress = (this.addressPorts.get(this.address).at(bit >> 3) ?? 0) & (0x80 >> (bit & 7));
    return {
      ...bareAdvertisement(this.identityOf(source)),
      portDescription: tlvs.includes("portDesc") ? text(source.name) : undefined,
      systemName: tlvs.includes("sysName") ? this.systemText("name") : undefined,
      systemDescription: tlvs.includes("sysDesc") ? this.systemText("descr") : undefined,
      capabilities: tlvs.includes("sysCap") ? { supported: STATION, enabled: STATION } : undefined,
      addresses: sendsAddress ? [this.address] : [],
    };
  }

  private chassis(): Advertisement["chassis"] {
    const first = this.context.sources.values().find(hasMacAddress);
    return first ? { subtype: "macAddress", id: first.link.address } : { subtype: "local", id: this.machineName };
  }

  private systemText(key: "name" | "descr"): Uint8Array {
    const { tree, protocolClock } = this.context;
    return displayString.decode(tree.get([...objectOid(system, key), 0], ownQuery(protocolClock.now())));
  }
}
