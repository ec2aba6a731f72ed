// The conditions of `capture`, as a person writes them.
import { type Command, Option } from "commander";
import { EtherType, FIRST_ETHER_TYPE } from "../codec/ethernet.ts";
import { LLDP_ETHER_TYPE } from "../codec/lldp.ts";
import { macDigits } from "../codec/mac-text.ts";
import { type Network, parseNetwork } from "../snmp/access/network.ts";
import { BadValue, textType, type ValueType, wholeNumber } from "../text/value-types.ts";
import { flagParser } from "./flags.ts";

export interface ConditionFlags {
  readonly mac?: Uint8Array[];
  readonly etherType?: number[];
  readonly vlan?: number[];
  readonly ip?: Network[];
  readonly port?: number[];
}

const macAddress = textType((text): Uint8Array => {
  const digits = macDigits(text);
  if (digits) return Buffer.from(digits, "hex");
  throw new BadValue("give a MAC address, such as 00:11:22:33:44:55");
});

const etherType = textType((text): number => {
  const names = new Map([
    ["ipv4", EtherType.IPv4],
    ["ipv6", EtherType.IPv6],
    ["arp", EtherType.Arp],
    ["lldp", LLDP_ETHER_TYPE],
  ]);
  // Always hexadecimal, as EtherTypes are written everywhere: 8100 must not turn into 0x1fa4.
  const type = /^(0x)?[\da-f]{3,4}$/i.test(text) ? Number.parseInt(text, 16) : names.get(text.toLowerCase());
  if (type !== undefined && type >= FIRST_ETHER_TYPE) return type;
  throw new BadValue(`give ${[...names.keys()].join(", ")}, or a hexadecimal number from 0x0600 to 0xffff`);
});

const ipPrefix = textType((text): Network => {
  const network = parseNetwork(text);
  if (network) return network;
  throw new BadValue("give an IP address or a prefix, such as 192.0.2.1, 192.0.2.0/24 or 2001:db8::1");
});

function listOption<T>(flags: string, help: string, type: ValueType<T>): Option {
  const parse = flagParser(type);
  return new Option(flags, help)
    .argParser((text, earlier: T[] = []) => [...earlier, ...text.split(",").map((each) => parse(each.trim()))])
    .helpGroup(
      "Conditions (a frame must meet each; several values of one, repeated or with commas, are alternatives):",
    );
}

export function addConditionFlags(command: Command): Command {
  return command
    .addOption(listOption("--mac <address>", "from or to this MAC address", macAddress))
    .addOption(listOption("--ether-type <type>", "ipv4, ipv6, arp, lldp, or hexadecimal; tagged or not", etherType))
    .addOption(listOption("--vlan <id>", "with this VLAN in any tag", wholeNumber(0, 4095)))
    .addOption(listOption("--ip <address>", "from or to this IPv4 or IPv6 address, or ADDRESS/BITS", ipPrefix))
    .addOption(listOption("--port <n>", "from or to this TCP, UDP or SCTP port", wholeNumber(0, 65_535)));
}
