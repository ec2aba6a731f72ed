// Puts names and vendors beside the addresses of a ranking.
import { vendorOf } from "../../codec/vendors.ts";
import { hostNameTable } from "../../features/names/names-mib.ts";
import { Refused } from "../failures.ts";
import { oidOf, textIn } from "../objects.ts";
import type { Session } from "../session.ts";
import type { Talker } from "./measures.ts";

/** The reply fits any agent's messages, unless the names are unusually long. */
const NAMES_PER_REQUEST = 10;
const MAC_SIZE = 6;

async function namesOf(session: Session, ifIndex: number, talkers: readonly Talker[]): Promise<(string | undefined)[]> {
  const oids = talkers.map(({ address = [] }) => oidOf(hostNameTable, "text", ifIndex, address.length, ...address));
  const names: (string | undefined)[] = [];
  try {
    for (let at = 0; at < oids.length; at += NAMES_PER_REQUEST) {
      names.push(...(await session.get(oids.slice(at, at + NAMES_PER_REQUEST))).map(textIn));
    }
  } catch (error) {
    if (!(error instanceof Refused)) throw error;
  }
  return names;
}

/** Only rmon-probe has names, so `hasNames` saves asking other agents. Vendors come from our own list. */
export async function named(
  session: Session,
  ifIndex: number,
  talkers: readonly Talker[],
  hasNames: boolean,
): Promise<Talker[]> {
  const names = hasNames ? await namesOf(session, ifIndex, talkers) : [];
  return talkers.map((talker, i) => {
    const { address } = talker;
    const vendor = address?.length === MAC_SIZE ? vendorOf(Buffer.from(address).readUintBE(0, MAC_SIZE)) : null;
    return { ...talker, name: names[i] || undefined, vendor: vendor ?? undefined };
  });
}
