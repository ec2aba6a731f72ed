// Reads the reports of ART-MIB.
import { childOf, IP_TCP, ipOf } from "./ip.ts";
import { rig } from "./rig.ts";
import { Connection, EPOCH_US, merged, play } from "./tcp.ts";

export const HTTPS = childOf(IP_TCP, 443);

/** The index of a row of control row 1: with a server for artSummaryTable, and with a client too for artTable. */
export function artIndex(localIndex, hosts, version = 4) {
  return [1, localIndex, ...hosts.flatMap((host) => [ipOf(host, version).length, ...ipOf(host, version)])].join(".");
}

/** A connection that starts `second` seconds after the data clock, and has a response after each delay. */
export function answered(second, delaysUs, options = {}) {
  const connection = new Connection({ time: EPOCH_US + 1e6 * second, ...options }).open();
  for (const delayUs of delaysUs) connection.exchange(delayUs);
  return connection.close();
}

export function withArt(probe) {
  return {
    ...probe,
    see: (...parts) => play(probe, merged(...parts)),
    until: (second) => probe.dataClock.advanceTo(1000 * second),
    async endFile() {
      probe.sources[0].end();
      await probe.dataClock.stop();
    },
    /** Some columns of one row, by their names after `prefix`. */
    async read(prefix, index, columns) {
      const values = {};
      for (const column of columns) values[column] = await probe.get(`${prefix}${column}.${index}`);
      return values;
    },
  };
}

export async function artRig(options = {}) {
  return withArt(await rig({ collect: ["response-times"], maxRows: 1000, ...options }));
}
