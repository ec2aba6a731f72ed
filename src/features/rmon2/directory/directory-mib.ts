import { controlTable } from "../../../snmp/control/control-table.ts";
import { displayString, text, timeStamp } from "../../../snmp/smi/conventions.ts";
import {
  columnsIn,
  fixedWhileActive,
  notAccessible,
  readCreate,
  readOnly,
  scalars,
} from "../../../snmp/smi/declaration.ts";
import { bits, enumeration, octetString, sized } from "../../../snmp/smi/syntax.ts";
import { oid } from "../../../snmp/wire/oid.ts";
import { owner } from "../../rmon/conventions.ts";
import { localIndex, RMON, rowStatusAt } from "../../rmon/rmon2-conventions.ts";

const support = enumeration({ notSupported: 1, supportedOff: 2, supportedOn: 3 });
const ON = { default: "supportedOn" } as const;

export const ART = "1.3.6.1.4.1.141.2.1.5";

/** ART-MIB adds this setting, in protocolDir2Table. */
export const ART_SWITCH = {
  artConfig: readCreate(1, support, "Whether its response times count in artTable and artSummaryTable.", {
    ...ON,
    name: "protocolDir2ArtConfig",
  }),
};

export const directoryScalars = scalars("protocolDir", `${RMON}.11`, {
  lastChange: readOnly(1, timeStamp, "When a protocol was last added, removed, or turned on or off."),
});

export const protocolDir = controlTable("protocolDir", `${RMON}.11.2`, {
  description: "The protocols that are told apart. Each has one row, under a wildcard base layer (RFC 2895).",
  index: ["ID", "parameters"],
  status: rowStatusAt(10),
  columns: {
    ID: notAccessible(1, sized(octetString, 4, 128), "Four octets for each layer; 1.0.0.1.0.0.8.0 is IPv4."),
    parameters: notAccessible(2, sized(octetString, 1, 32), "A zero for each layer."),
    localIndex: readOnly(3, localIndex, "The number by which other tables name the protocol."),
    descr: fixedWhileActive(4, sized(displayString, 1, 64), "Its name.", { default: text("unnamed") }),
    type: readOnly(
      5,
      bits({ extensible: 0, addressRecognitionCapable: 1 }),
      "Whether it can have children, and addresses.",
    ),
    addressMapConfig: readCreate(6, support, "Whether its addresses go into addressMapTable.", ON),
    hostConfig: readCreate(7, support, "Whether it counts in nlHostTable and alHostTable.", ON),
    matrixConfig: readCreate(8, support, "Whether it counts in the nlMatrix and alMatrix tables.", ON),
    owner: owner(9),
    artConfig: { ...ART_SWITCH.artConfig, parent: oid(`${ART}.1.1`) },
  },
});

export const PROTOCOL = columnsIn(protocolDir, "localIndex");
