// The tables of HC-RMON-MIB that extend those of RMON2. Each is served beside its original.
import { gauge64 } from "../../../snmp/smi/conventions.ts";
import { type Columns, readOnly, type Table, table } from "../../../snmp/smi/declaration.ts";
import { convention, counter64, gauge32 } from "../../../snmp/smi/syntax.ts";
import { distribution } from "../../rmon2/distribution/distribution-mib.ts";
import { alHost, nlHost } from "../../rmon2/ip-hosts/ip-hosts-mib.ts";
import { alMatrixDS, alMatrixSD, nlMatrixDS, nlMatrixSD } from "../../rmon2/ip-matrix/ip-matrix-mib.ts";
import { alTopN, applicationColumn, conversationColumns, nlTopN } from "../../rmon2/ip-matrix/top-n-mib.ts";
import { RELAYS, userHistory } from "../../rmon2/user-history/user-history-mib.ts";
import { zeroBasedCounter32 } from "../conventions.ts";
import { twinColumns, twinOf } from "../high-capacity.ts";
import { RMON } from "../rmon2-conventions.ts";

const zeroBasedCounter64 = convention("HCNUM-TC", "ZeroBasedCounter64", counter64, "It starts at 0 with its row.");
const { counts, hostCounts } = twinColumns(zeroBasedCounter32, zeroBasedCounter64);

function twin<C extends Columns>(original: Table, at: string, columns: C): Table<C> {
  return table(`${original.name}HighCapacity`, `${RMON}.${at}`, { ...twinOf(original), columns });
}

function rates(first: number) {
  const low = (place: number) => readOnly(first + place, gauge32, "The low 32 bits of the rate two columns on.");
  const high = (place: number) => readOnly(first + place, gauge32, "The high 32 bits of the rate in the next column.");
  const whole = (place: number, what: string) => readOnly(first + place, gauge64, `${what} during the report.`);
  return {
    basePktRate: low(0),
    overflowPktRate: high(1),
    pktRate: whole(2, "Frames from the sender to the receiver"),
    reverseBasePktRate: low(3),
    reverseOverflowPktRate: high(4),
    reversePktRate: whole(5, "Frames the other way"),
    baseOctetRate: low(6),
    overflowOctetRate: high(7),
    octetRate: whole(8, "Octets from the sender to the receiver"),
    reverseBaseOctetRate: low(9),
    reverseOverflowOctetRate: high(10),
    reverseOctetRate: whole(11, "Octets the other way"),
  };
}

export const distributionTwin = twin(distribution, "12.3", counts);
export const nlHostTwin = twin(nlHost, "14.3", hostCounts);
export const nlMatrixSDTwin = twin(nlMatrixSD, "15.6", counts);
export const nlMatrixDSTwin = twin(nlMatrixDS, "15.7", counts);
export const nlTopNTwin = twin(nlTopN, "15.8", { ...conversationColumns(1), ...rates(4) });
export const alHostTwin = twin(alHost, "16.2", hostCounts);
export const alMatrixSDTwin = twin(alMatrixSD, "17.5", counts);
export const alMatrixDSTwin = twin(alMatrixDS, "17.6", counts);
export const alTopNTwin = twin(alTopN, "17.7", { ...conversationColumns(1), ...applicationColumn(4), ...rates(5) });
export const userHistoryTwin = twin(userHistory, "18.4", {
  overflowAbsValue: readOnly(1, gauge32, "The high 32 bits of the sample's magnitude.", RELAYS),
  absValue: readOnly(2, gauge64, "All of it.", RELAYS),
});
