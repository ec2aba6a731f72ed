// Node cannot ask a UDP socket what it has dropped, but Linux lists that for all of them:
//
//   slot  address:port  peer  state  queues  timer  retries  user  timeout  inode  references  pointer  drops
import { readFileSync } from "node:fs";

enum Field {
  Local = 1,
  Inode = 9,
  Drops = 12,
}

/** The datagrams that the kernel has dropped, for each socket on a port by its inode. Empty where it does not say. */
export function dropsOnPort(type: "udp4" | "udp6", port: number): Map<string, number> {
  try {
    const sockets = readFileSync(type === "udp4" ? "/proc/net/udp" : "/proc/net/udp6", "latin1")
      .split("\n")
      .map((line) => line.trim().split(/ +/))
      .filter((fields) => Number.parseInt(fields.at(Field.Local)?.split(":")[1] ?? "", 16) === port);
    return new Map(sockets.map((fields) => [fields[Field.Inode], Number(fields[Field.Drops])]));
  } catch {
    return new Map();
  }
}
