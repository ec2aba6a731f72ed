// The options about what is inside the frames: tunnels, sliced frames, and protocols to tell apart.
import type { TunnelPorts } from "../../capture/decapsulator.ts";
import type { NamedProtocol } from "../../features/rmon2/directory/known-protocols.ts";
import { isEtherType } from "../../features/rmon2/directory/protocol-tree.ts";
import type { OptionTexts } from "../../text/option-text.ts";
import { BadValue, oneOf, textType, wholeNumber, yesOrNo } from "../../text/value-types.ts";

export interface DecodingOptions {
  readonly sliced: boolean;
  readonly decap: boolean;
  readonly vxlanPort: readonly number[];
  readonly tzspPort: readonly number[];
  readonly protocol: readonly NamedProtocol[];
}

export const DECODING_DEFAULTS: DecodingOptions = {
  sliced: false,
  decap: false,
  vxlanPort: [4789, 8472],
  tzspPort: [37_008],
  protocol: [],
};

const port = wholeNumber(1, 65_535);

const namedProtocol = textType((text): NamedProtocol => {
  const [, name, kind, digits] = /^([\w.+-]{1,48})=(\w+)\/(\w+)$/.exec(text) ?? [];
  if (!name) throw new BadValue("give a name and a port or an EtherType, such as game=udp/27015 or goose=ether/0x88b8");
  const over = oneOf(["tcp", "udp", "sctp", "ether"]).parse(kind);
  const number = port.parse(digits);
  if (over === "ether" && !isEtherType(number))
    throw new BadValue("give an EtherType from 0x600, and not a VLAN tag's");
  return { name, over, number };
});

// biome-ignore format: an option a line
export const DECODING_OPTIONS: OptionTexts<DecodingOptions> = {
  sliced: { group: "Counting", type: yesOrNo, help: "take the length of a frame that a switch has cut short from its IP header" },
  decap: { group: "Counting", type: yesOrNo, help: "count what is inside ERSPAN, GRE, VXLAN, Geneve, GTP-U and TZSP, and nothing else" },
  vxlanPort: { group: "Counting", value: "port", type: port, isList: true, help: "UDP port of VXLAN for --decap; repeatable" },
  tzspPort: { group: "Counting", value: "port", type: port, isList: true, help: "UDP port of TZSP for --decap; repeatable" },
  protocol: { group: "Counting", value: "name=udp/port", type: namedProtocol, isList: true, help: "tell apart a tcp, udp or sctp port, or an ether type; repeatable" },
};

/** A port that is given for TZSP is not VXLAN's by default. */
export function tunnelPorts({ vxlanPort, tzspPort }: DecodingOptions): TunnelPorts {
  return { vxlan: vxlanPort.filter((each) => !tzspPort.includes(each)), tzsp: tzspPort };
}
