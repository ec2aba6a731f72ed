import { createRequire } from "node:module";
import { getSystemErrorName } from "node:util";
import { Failure } from "../failure.ts";
import { installedPath } from "../installation.ts";

export enum RingOption {
  WithoutLinkHeader = 1,
  IncomingOnly = 2,
  /** It takes no frame until `setSocketFilter`. */
  Muted = 4,
}

export interface NativeRing {
  readonly fd: number;
  readonly handle: unknown;
  readonly memory: ArrayBuffer;
}

/** The functions of native/. A system call that fails throws an Error with `errno`. */
interface Addon {
  /** With index 0 it reads all interfaces, and makes none promiscuous. */
  openRing(kernelIndex: number, options: number, blockSize: number, blocks: number, retireMs: number): NativeRing;
  /** The ring of a socket that a thread has left open. */
  mapRing(fd: number, size: number): NativeRing;
  /** For as long as the socket is open. */
  makePromiscuous(fd: number, kernelIndex: number): void;
  /** Replaces the socket's BPF program. An empty one removes it. */
  setSocketFilter(fd: number, program: ArrayBuffer): void;
  /** PACKET_FANOUT. Some kernels throw EINVAL while the interface is disabled. */
  joinFanout(fd: number, group: number): void;
  /** Gives the socket's group its BPF program. */
  steerFanout(fd: number, program: ArrayBuffer): void;
  /** For such a socket. Node would warn of closing what the thread did not open. */
  closeSocket(fd: number): void;
  closeRing(handle: unknown, memory: ArrayBuffer): void;
  /** Frames that the kernel dropped since the last call, because the ring was full. */
  takeDrops(fd: number): number;
  clearError(fd: number): void;
  /** An eventfd. */
  openWaker(): number;
  /** poll(2) on 32-bit descriptors, of which -1 is skipped. Bit i of the result is set if the i-th needs attention. */
  waitForInput(fds: ArrayBuffer, timeoutMs: number): number;
  /** A netlink socket that becomes readable when any interface changes. */
  openLinkWatch(): number;
  /** The kernel's RTM_NEWLINK message for an interface. */
  queryLink(name: string): ArrayBuffer;
  /** The same by index, in the network namespace of that ID (which needs CAP_NET_ADMIN), or with -1 in this one. */
  queryLinkAt(kernelIndex: number, namespaceId: number): ArrayBuffer;
  /** With socket priority 7, that of network control. */
  sendFrame(kernelIndex: number, frame: ArrayBuffer): void;
  /** SIOCETHTOOL. The kernel writes its answer over the command, which must have room for it. */
  ethtool(name: string, command: ArrayBuffer): void;
  /** flock(2), exclusive. Throws EAGAIN if another process has it. */
  lockFile(fd: number): void;
  /** The 32-bit user ID and group ID of an account, by its name or its number. */
  findUser(name: string): ArrayBuffer | undefined;
  /** Before setuid(2): lets this thread's capabilities outlast it, and none but `kept`, a bit each, ever be gained. */
  boundCapabilities(kept: number): void;
  /** After it: gives up all but `kept`. */
  keepCapabilities(kept: number): void;
  /** From now on, no thread of the process can make a socket. */
  denySockets(): void;
  adviseHugePages(memory: Uint8Array): void;
  /** BPF instructions, or undefined without libpcap. Throws libpcap's complaint about the expression. */
  compileFilter(expression: string): ArrayBuffer | undefined;
}

const INSTALL_SCRIPT = "scripts/install-addon.js";

let loaded: Addon | undefined;
let hasTriedToBuild = false;

function load(): Addon | undefined {
  try {
    return createRequire(import.meta.url)(installedPath("dist/addon.node"));
  } catch {
    return undefined;
  }
}

/** For an installation that ran no scripts, had no compiler then, or was copied from another kind of machine. */
function buildAndLoad(): Addon | undefined {
  if (hasTriedToBuild || process.platform !== "linux") return undefined;
  hasTriedToBuild = true;
  const { spawnSync }: typeof import("node:child_process") = createRequire(import.meta.url)("node:child_process");
  spawnSync(process.execPath, [installedPath(INSTALL_SCRIPT)], { stdio: "ignore" });
  return load();
}

/** Loaded at first use: files and the demo work without it. */
export function addon(): Addon {
  loaded ??= load() ?? buildAndLoad();
  if (loaded) return loaded;
  throw new Failure(
    process.platform === "linux"
      ? "live capture, --filter and --user need the addon, which is not built (install a C compiler, as with " +
          `apt install gcc libc6-dev, then run as the package's owner: node ${installedPath(INSTALL_SCRIPT)}; ` +
          "or capture without one: tcpdump -i IFACE -U -w - | rmon-probe run -r -)"
      : "AF_PACKET, --filter and sending LLDP work on Linux only (capture with --backend pcap)",
  );
}

/** For what can do without it. */
export function addonIfBuilt(): Addon | undefined {
  loaded ??= load();
  return loaded;
}

/** A table this small would waste most of a huge page. */
const SMALL_TABLE = 512 * 1024;

/** Asks for huge pages as tables grow, if the addon is there. They spare page faults, and misses in the TLB. */
export function adviseHugePages(...buffers: SharedArrayBuffer[]): void {
  for (const buffer of buffers.filter(({ byteLength }) => byteLength > SMALL_TABLE)) {
    addonIfBuilt()?.adviseHugePages(new Uint8Array(buffer, SMALL_TABLE));
  }
}

/** The name of the errno that an addon function threw, such as "ENODEV". */
export function errnoName(error: unknown): string | undefined {
  return error instanceof Error && "errno" in error && typeof error.errno === "number"
    ? getSystemErrorName(error.errno)
    : undefined;
}
