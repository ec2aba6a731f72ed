import { execFile, execFileSync } from "node:child_process";
import { randomUUID } from "node:crypto";
import { promisify } from "node:util";
import { expectCount } from "./check.ts";
import { debian, type Need, need } from "./needs.ts";

const NAMESPACES: Need = {
  what: "network namespaces",
  fix: "run as root, and apt install iproute2",
  test: "unshare -n ip link set lo up",
};

/** A veth pair in a network namespace of its own, so that no frame can leave and no other arrives. */
export class Cable {
  /** The end to listen on. */
  readonly port = "mirror";
  private readonly farEnd = "switch";
  private readonly namespace = `rmon-probe-bench-${randomUUID().slice(0, 8)}`;
  /** Runs a command in the namespace. */
  readonly prefix = ["ip", "netns", "exec", this.namespace];

  static async during<Result>(work: (cable: Cable) => Promise<Result>): Promise<Result> {
    need(NAMESPACES);
    const cable = new Cable();
    const remove = (): unknown => execFileSync("ip", ["netns", "delete", cable.namespace]);
    execFileSync("ip", ["netns", "add", cable.namespace]);
    process.once("exit", remove);
    try {
      cable.connect();
      return await work(cable);
    } finally {
      process.off("exit", remove);
      remove();
    }
  }

  /** Sends a file of `frames` so many times, as fast as tcpreplay can. Returns the frames per second. */
  async replay(path: string, frames: number, times: number): Promise<number> {
    need(debian("tcpreplay"));
    const replay = ["tcpreplay", "--topspeed", "--preload-pcap", `--loop=${times}`, "-i", this.farEnd, path];
    const { stdout } = await promisify(execFile)("ip", [...this.prefix.slice(1), ...replay]);
    expectCount("frames that tcpreplay sent", Number(/Successful packets:\s+(\d+)/.exec(stdout)?.[1]), frames * times);
    return Number(/([\d.]+) pps/.exec(stdout)?.[1]);
  }

  private connect(): void {
    const script = [
      // Without IPv6, a new interface sends nothing by itself.
      "[ ! -d /proc/sys/net/ipv6 ] || echo 1 > /proc/sys/net/ipv6/conf/default/disable_ipv6",
      "ip link set lo up",
      `ip link add ${this.port} up type veth peer name ${this.farEnd}`,
      `ip link set ${this.farEnd} up`,
    ];
    execFileSync("ip", [...this.prefix.slice(1), "sh", "-ec", script.join("\n")]);
  }
}
