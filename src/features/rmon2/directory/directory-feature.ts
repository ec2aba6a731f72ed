import { feature } from "../../../engine/feature/feature.ts";
import { partOf } from "../../../snmp/smi/module-parts.ts";
import type { OptionTexts } from "../../../text/option-text.ts";
import { BadValue, oneOf, textType, wholeNumber } from "../../../text/value-types.ts";
import { RMON2_MIB } from "../../rmon/rmon-modules.ts";
import { Directory } from "./directory.ts";
import { directoryScalars, protocolDir } from "./directory-mib.ts";
import { defaultDirectoryRows, type NamedProtocol } from "./known-protocols.ts";
import { isEtherType } from "./protocol-tree.ts";

export interface DirectoryOptions {
  readonly protocol: readonly NamedProtocol[];
}

export const DIRECTORY_DEFAULTS: DirectoryOptions = { protocol: [] };

const namedProtocol = textType((text): NamedProtocol => {
  const [, name, kind, digits] = /^([\w.+-]{1,48})=(\w+)\/(\w+)$/.exec(text) ?? [];
  if (!name) throw new BadValue("give a name and a port or an EtherType, such as game=udp/27015 or goose=ether/0x88b8");
  const over = oneOf(["tcp", "udp", "sctp", "ether"]).parse(kind);
  const number = wholeNumber(1, 65_535).parse(digits);
  if (over === "ether" && !isEtherType(number))
    throw new BadValue("give an EtherType from 0x600, and not a VLAN tag's");
  return { name, over, number };
});

// biome-ignore format: an option a line
export const DIRECTORY_OPTIONS: OptionTexts<DirectoryOptions> = {
  protocol: { group: "Counting", value: "name=udp/port", type: namedProtocol, isList: true, help: "tell apart a tcp, udp or sctp port, or an ether type; repeatable" },
};

export const protocolDirectory = () =>
  feature({
    mibs: [partOf(RMON2_MIB, [directoryScalars, protocolDir])],
    defaultRows: (_, { protocol }: DirectoryOptions) => defaultDirectoryRows(protocol),
    create: (context) => new Directory(context),
  });
