// The names in a recording's folder. The number gives the order in which the files were begun.
//
//   rmon-probe-00000042-20260301T030000Z-if1.pcapng          a file of the ring: number, first frame's time, ifIndex
//   rmon-probe-00000042-20260301T030000Z-if1-kept.pcapng     what is kept of it as evidence, after the ring has turned
//   rmon-probe-00000042-20260301T030000Z-if1.index           beside each of these
import { formatTime } from "../../../text/times.ts";

export const FOLDER_MODE = 0o750;
export const FILE_MODE = 0o640;

export const EVIDENCE_FILE = "rmon-probe-evidence.json";
export const NAMES_FILE = "rmon-probe-names.json";

const NAME = /^(rmon-probe-(\d{8,15})-\d{8}T\d{6}Z-if(\d{1,10})(-kept)?)\.(pcapng|index)$/;

export interface FileName {
  /** Without the extension. */
  readonly stem: string;
  readonly number: number;
  readonly source: number;
  readonly isKept: boolean;
}

export const framesName = ({ stem }: FileName): string => `${stem}.pcapng`;
export const indexName = ({ stem }: FileName): string => `${stem}.index`;

export function newName(number: number, source: number, time: number): FileName {
  const second = formatTime(time)?.replace(/[-:]|\.\d+/g, "") ?? "00000000T000000Z";
  return { stem: `rmon-probe-${String(number).padStart(8, "0")}-${second}-if${source}`, number, source, isKept: false };
}

export function keptName({ stem, number, source }: FileName): FileName {
  return { stem: `${stem}-kept`, number, source, isKept: true };
}

/** Those of a folder's entries that have the form of our names and this extension, oldest first. */
export function namesAmong(entries: readonly string[], extension: "pcapng" | "index"): FileName[] {
  const names = entries.flatMap((entry) => {
    const match = NAME.exec(entry);
    if (match?.[5] !== extension) return [];
    return { stem: match[1], number: Number(match[2]), source: Number(match[3]), isKept: match[4] !== undefined };
  });
  return names.sort((a, b) => a.number - b.number || Number(a.isKept) - Number(b.isKept));
}

/** A kept file is unfinished as long as the ring's file is there, which it is copied from. */
export function isUnfinishedCopy(name: FileName, place: number, names: readonly FileName[]): boolean {
  return name.isKept && place > 0 && keptName(names[place - 1]).stem === name.stem;
}
