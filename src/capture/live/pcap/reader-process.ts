// Reads one interface through the `pcap` package. Arguments: the interface, and the size of the kernel's buffer.
//
// It is a process of its own because that package can be loaded by only one thread of a process, and only once, and
// never gives back a handle that failed to open.
import { writeSync } from "node:fs";
import { createRequire } from "node:module";
import { reasonOf } from "../../../failure.ts";
import { HEADROOM, LinkType } from "../../frame.ts";
import { Exit, Field, Kind } from "./stream.ts";

/** The package may be absent when this is type-checked, so what is used of it is declared here. */
interface PcapPackage {
  readonly lib_version: string;
  warningHandler: (text: string) => void;
  createSession(device: string, options: { buffer_size: number; buffer_timeout: number }): Session;
}

interface Session {
  readonly link_type: string;
  /** The frame of a "packet" event, and its seconds, microseconds, captured length and length. */
  readonly buf: Buffer;
  readonly header: Buffer;
  /** The native handle. `dispatch` emits every frame that waits, and returns -1 if the handle is of no more use. */
  readonly session: { dispatch(buf: Buffer, header: Buffer): number };
  on(event: "packet", listener: () => void): void;
  stats(): { readonly ps_drop: number; readonly ps_ifdrop: number };
}

const LINK_TYPES = new Map([
  ["LINKTYPE_ETHERNET", LinkType.Ethernet],
  ["LINKTYPE_NULL", LinkType.BsdLoopback],
  ["LINKTYPE_RAW", LinkType.RawIp],
  ["LINKTYPE_LINUX_SLL", LinkType.LinuxCooked],
  ["Unknown linktype 108", LinkType.OpenBsdLoopback],
]);

const TURN_MS = 10;
/** On Linux, light traffic uses up one of libpcap's 256 KiB blocks in this time, so 32 MiB bridge a pause of 12 s. */
const BUFFER_TIMEOUT_MS = 96;
const BATCH_SIZE = 64 * 1024;
const SNAP_LENGTH = 65_535;

function orExit<Result>(status: Exit, attempt: () => Result): Result {
  try {
    return attempt();
  } catch (error) {
    writeSync(2, reasonOf(error).split("\n")[0]);
    process.exit(status);
  }
}

const [device, bufferBytes] = process.argv.slice(2);
const pcap = orExit<PcapPackage>(Exit.NoPackage, () => createRequire(import.meta.url)("pcap"));
// Its one warning is that the interface has no IPv4 address, which a mirror port does not need.
pcap.warningHandler = () => {};
const session = orExit(Exit.CannotOpen, () =>
  pcap.createSession(device, { buffer_size: Number(bufferBytes), buffer_timeout: BUFFER_TIMEOUT_MS }),
);
/** Before 1.10, libpcap's count of what the NIC lost includes frames that did arrive. */
const knowsNicLoss = !/version (0\.|1\.\d\b)/.test(pcap.lib_version);

// Room for a full batch, one more frame, and the losses.
const batch = Buffer.alloc(BATCH_SIZE + SNAP_LENGTH + 2 * HEADROOM);
let filled = 0;
let reported = { ps_drop: 0, ps_ifdrop: 0 };

function beginRecord(kind: Kind, size = 0): number {
  const at = filled;
  batch.writeUInt32LE(kind, at + Field.Kind);
  batch.writeUInt32LE(size, at + Field.Size);
  filled += HEADROOM + size;
  return at;
}

function addLosses(): void {
  const stats = session.stats();
  const inKernel = (stats.ps_drop - reported.ps_drop) >>> 0;
  const inNic = knowsNicLoss ? (stats.ps_ifdrop - reported.ps_ifdrop) >>> 0 : 0;
  reported = stats;
  if (inKernel + inNic === 0) return;
  const at = beginRecord(Kind.Losses);
  batch.writeUInt32LE(inKernel, at + Field.LostInKernel);
  batch.writeUInt32LE(inNic, at + Field.LostInNic);
}

/** It blocks while the probe is behind. The kernel's buffer then fills, and the kernel counts what it drops. */
function send(): void {
  for (let sent = 0; sent < filled; ) sent += writeSync(1, batch, sent, filled - sent);
  filled = 0;
}

let lossesDueAt = 0;

/** On Linux, asking for the losses reads two files, which is too much to do for every batch. */
function flush(): void {
  if (performance.now() >= lossesDueAt) {
    addLosses();
    lossesDueAt = performance.now() + 10 * TURN_MS;
  }
  send();
}

session.on("packet", () => {
  const { buf, header } = session;
  const size = Math.min(header.readUInt32LE(8), SNAP_LENGTH);
  const at = beginRecord(Kind.Frame, size);
  batch.writeUInt32LE(header.readUInt32LE(12), at + Field.Length);
  batch.writeUInt32LE(header.readUInt32LE(0), at + Field.Seconds);
  batch.writeUInt32LE(header.readUInt32LE(4), at + Field.Microseconds);
  buf.copy(batch, at + HEADROOM, 0, size);
  // Under load the package does not return to the event loop, so the timer cannot be waited for.
  if (filled >= BATCH_SIZE) orExit(Exit.Broken, flush);
});

// The package stops watching a descriptor that has had an error, as one has when its link goes down. Asking by the
// clock goes on, and also finds out that an interface has gone.
setInterval(() => {
  orExit(Exit.Broken, () => {
    const isBroken = session.session.dispatch(session.buf, session.header) < 0;
    if (!isBroken) return flush();
    send();
    throw new Error("libpcap can no longer read it");
  });
}, TURN_MS);

orExit(Exit.CannotOpen, () => {
  const linkType = LINK_TYPES.get(session.link_type);
  if (linkType === undefined) throw new Error(`its frames are of a kind that is not counted: ${session.link_type}`);
  batch.writeUInt32LE(linkType, beginRecord(Kind.Opened) + Field.LinkType);
  send();
});

// A terminal and a service manager signal the whole group. This process ends when the probe does.
for (const signal of ["SIGINT", "SIGTERM", "SIGHUP"]) process.on(signal, () => {});
// Node would open its debugger at the first, and die of the second.
for (const signal of ["SIGUSR1", "SIGUSR2"]) process.on(signal, () => {});
process.stdin.on("close", () => process.exit()).resume();
