// Those who keep the probe busy during the soak. Each step throws if the probe fails it.
import { setTimeout as sleep } from "node:timers/promises";
import { Session } from "../../src/manager/session.ts";
import { walk } from "../../src/manager/walk.ts";
import { oidOf } from "../check.ts";
import { creations, removals } from "./rows.ts";

export const SNMP_PORT = 1161;
export const HTTP_ADDRESS = "127.0.0.1:8161";
export const COMMUNITY = "private";

const ROW_LIFE_MS = 5000;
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
const PAGES = ["/", ...["probe", "alarms", "events", "captures", "sources/1/history"].map((path) => `/api/v1/${path}`)];

/** The route of every list. Source 1 is Ethernet, and source 2 is ATM. */
async function listPages(): Promise<string[]> {
  const response = await fetch(`http://${HTTP_ADDRESS}/api/v1/datasets`);
  const { rows }: { rows: { name: string; medium: string }[] } = await response.json();
  return rows.map(({ name, medium }) => `/api/v1/sources/${medium === "atm" ? 2 : 1}/${name}`);
}

export class Managers {
  walked = 0;
  pages = 0;
  rows = 0;
  private rounds = 0;

  private constructor(readonly session: Session) {}

  static async open(): Promise<Managers> {
    const credentials = { community: COMMUNITY };
    return new Managers(
      await Session.open({ host: "127.0.0.1", port: SNMP_PORT, credentials, timeoutMs: 20_000, retries: 0 }),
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
      await sleep(250);
    }
  }

  async poll(): Promise<void> {
    const pages = [...PAGES, ...(await listPages())];
    for (const path of pages.flatMap((page, place) => (place % 4 === 0 ? ["/metrics", page] : page))) {
      const response = await fetch(`http://${HTTP_ADDRESS}${path}`);
      const body = await response.text();
      if (!response.ok) throw new Error(`${path} gave ${response.status}: ${body}`);
      this.pages++;
      await sleep(500);
    }
  }

  /** Each round has a new index, so that whatever is kept by index would pile up. */
  async makeAndRemoveRows(): Promise<void> {
    const index = 100 + (this.rounds++ % 60_000);
    for (const request of creations(index)) await this.session.set(request);
    await sleep(ROW_LIFE_MS);
    for (const request of removals(index)) await this.session.set(request);
    this.rows += removals(index).length;
  }
}
