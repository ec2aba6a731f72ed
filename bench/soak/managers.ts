// The SNMP managers that keep the probe busy during the soak. Each step throws if the probe fails it.
import { setTimeout as sleep } from "node:timers/promises";
import { Refused } from "../../src/manager/failures.ts";
import { Session } from "../../src/manager/session.ts";
import { walk } from "../../src/manager/walk.ts";
import { ErrorStatus } from "../../src/snmp/wire/error-status.ts";
import { oidOf } from "../check.ts";
import { creations, removals } from "./rows.ts";

export const SNMP_PORT = 1161;
export const COMMUNITY = "private";

const ROW_LIFE_MS = 10_000;
/** A column of every sorted view of the default rows. A second index is a time mark. */
const WALKED = [
  ...["hostOutPkts.1", "hostTimeOutPkts.1", "matrixSDPkts.1", "matrixDSPkts.1", "addressMapPhysicalAddress.0"],
  ...["nlHostOutPkts.1.0", "nlMatrixSDPkts.1.0", "nlMatrixDSPkts.1.0"],
  ...["alHostOutPkts.1.0", "alMatrixSDPkts.1.0", "alMatrixDSPkts.1.0"],
  ...["protocolDistStatsPkts", "smonVlanIdStatsTotalPkts", "etherHistoryPkts", "atmMatrixSDCells"],
  ...["captureBufferPacketLength", "logTime", "nlmLogTime", "lldpRemPortId.0", "ifOperStatus"],
];
/** So that every view has been built, and all memory is in use, within the first minute. */
const ROWS_PER_WALK = 1000;

export class Managers {
  walked = 0;
  rows = 0;
  refusedRows = 0;
  private rounds = 0;

  private constructor(readonly session: Session) {}

  static async open(): Promise<Managers> {
    const credentials = { community: COMMUNITY };
    return new Managers(
      await Session.open({ host: "127.0.0.1", port: SNMP_PORT, credentials, timeoutMs: 60_000, retries: 0 }),
    );
  }

  async numberAt(name: string): Promise<number> {
    const [{ value }] = await this.session.get([oidOf(name)]);
    return Number(value);
  }

  async walkTables(): Promise<void> {
    const mark = Math.max((await this.numberAt("sysUpTime.0")) - 100, 0);
    for (const column of [...WALKED, `nlMatrixSDPkts.1.${mark}`]) {
      let rows = 0;
      for await (const _ of walk(this.session, [oidOf(column)])) if (++rows === ROWS_PER_WALK) break;
      this.walked += rows;
      await sleep(500);
    }
  }

  /** Each round has a new index, so that whatever is kept by index would pile up. */
  async makeAndRemoveRows(): Promise<void> {
    const index = 100 + (this.rounds++ % 60_000);
    let made = 0;
    try {
      for (const request of creations(index)) {
        await this.session.set(request);
        made++;
      }
    } catch (error) {
      // A small budget has no room for them all, and the later rows may refer to this one.
      if (!(error instanceof Refused && error.status === ErrorStatus.ResourceUnavailable)) throw error;
      this.refusedRows++;
    }
    await sleep(ROW_LIFE_MS);
    for (const request of removals(index).slice(0, made).reverse()) await this.session.set(request);
    this.rows += made;
  }
}
