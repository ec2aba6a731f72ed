// The start of the built-in traffic as capture files, for the walkthroughs of the manual. They are the same every time.
import { mkdirSync, readFileSync, writeFileSync } from "node:fs";
import { join } from "node:path";
import { pcapHeader, pcapRecord } from "../../codec/pcap-writer.ts";
import { errorCode, Failure, reasonOf } from "../../failure.ts";
import { CampusLink } from "../atm/demo/campus-link.ts";
import { erfCellRecord } from "../atm/demo/cells.ts";
import { Subscribers } from "../ppp/demo/subscribers.ts";
import { OfficeTraffic } from "./office.ts";

/** In microseconds since 1970. */
const START = 1_700_000_000e6;
const OFFICE_FRAMES = 3000;
const LINK_CELLS = 5000;
const SUBSCRIBER_GAP_US = 1000;
const FCS_SIZE = 4;

const octetsOf = (view: DataView, cut = 0): Uint8Array =>
  new Uint8Array(view.buffer, view.byteOffset, view.byteLength - cut);

function office(): Buffer[] {
  const traffic = new OfficeTraffic();
  const next = (): Buffer => pcapRecord(octetsOf(traffic.next(), FCS_SIZE), START + Math.round(traffic.time));
  return [pcapHeader(), ...Array.from({ length: OFFICE_FRAMES }, next)];
}

function atmLink(): Buffer[] {
  const link = new CampusLink();
  return Array.from({ length: LINK_CELLS }, () => {
    const { bytes, direction } = link.next();
    return erfCellRecord(octetsOf(bytes), direction, START + link.time);
  });
}

/** As they connect. */
function subscribers(): Buffer[] {
  const traffic = new Subscribers();
  const records: Buffer[] = [];
  for (let frame = traffic.next(0); frame; frame = traffic.next(0)) {
    records.push(pcapRecord(octetsOf(frame, FCS_SIZE), START + records.length * SUBSCRIBER_GAP_US));
  }
  return [pcapHeader(), ...records];
}

const SAMPLES = { "office.pcap": office, "link.erf": atmLink, "subscribers.pcap": subscribers };

function isWritten(path: string, contents: Buffer): boolean {
  try {
    if (readFileSync(path).equals(contents)) return true;
  } catch (error) {
    if (errorCode(error) === "ENOENT") return false;
    throw error;
  }
  throw new Failure(`${path} exists, and is not the demo's (move it away, or give another folder)`);
}

/** Returns their paths. Throws a Failure. */
export function writeSampleCaptures(folder: string): string[] {
  const files = Object.entries(SAMPLES).map(([name, parts]) => ({
    path: join(folder, name),
    contents: Buffer.concat(parts()),
  }));
  try {
    mkdirSync(folder, { recursive: true });
    const absent = files.filter(({ path, contents }) => !isWritten(path, contents));
    for (const { path, contents } of absent) writeFileSync(path, contents, { flag: "wx" });
  } catch (error) {
    throw error instanceof Failure ? error : new Failure(`cannot write to ${folder}: ${reasonOf(error)}`);
  }
  return files.map(({ path }) => path);
}
