// The other peers and the baselines, each in turns with the probe's MAC tables on the campus file.
import type { Bench } from "../bench.ts";
import * as peers from "../peers/file-readers.ts";
import { race, rateFigure, timeRatios, yardstick } from "../race.ts";
import { CAMPUS } from "../workloads/even.ts";

/** A slow peer gets fewer `frames`, of the same hosts and conversations. */
function against(peer: peers.Peer, rounds: number, frames = CAMPUS.frames): (bench: Bench) => Promise<void> {
  return async (bench) => {
    const { theirs, ours } = await race(bench, bench.rounds(rounds), {
      theirs: peer(bench, bench.traffic({ ...CAMPUS, frames })),
      ours: yardstick(bench),
    });
    bench.report(rateFigure(theirs));
    bench.report({ measure: "The probe's speed against it", values: timeRatios(theirs, ours), unit: "times" });
  };
}

export const pmacctd = against(peers.pmacctd, 2, 3_000_000);
export const tshark = against(peers.tshark, 2, 500_000);
export const tcpdump = against(peers.tcpdump, 3);
export const emptyLoop = against(peers.emptyLoop, 3);
export const plainNode = against(peers.plainNode, 2, 5_000_000);
