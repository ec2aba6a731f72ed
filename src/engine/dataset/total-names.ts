// The names of a source's totals, for the API, the metrics and `report --json`.
import { Total } from "../../capture/totals.ts";

export const FRAME_TOTALS = {
  frames: Total.Frames,
  octets: Total.Octets,
  broadcastFrames: Total.Broadcast,
  multicastFrames: Total.Multicast,
  badFrames: Total.BadFrames,
  crcErrors: Total.CrcErrors,
  undersize: Total.Undersize,
  oversize: Total.Oversize,
  fragments: Total.Fragments,
  jabbers: Total.Jabbers,
};

/** Frames that arrived and are in no other count, on purpose. */
export const LEFT_OUT = { filtered: Total.Filtered, notMirrored: Total.NotMirrored, skipped: Total.Skipped };

export const FRAME_SIZES = {
  "64": Total.Size64,
  "65-127": Total.Size65To127,
  "128-255": Total.Size128To255,
  "256-511": Total.Size256To511,
  "512-1023": Total.Size512To1023,
  "1024-1518": Total.Size1024To1518,
};

export const LOSSES = { nic: Total.LostInNic, kernel: Total.LostInKernel, probe: Total.LostInProbe };

/** Not among the losses: these frames are in the totals. */
export const RESTARTS = { restarts: Total.Restarts, lostInTables: Total.LostInTables };
