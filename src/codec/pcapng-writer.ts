// Writes little-endian pcapng with timestamps in microseconds by default: a section header, an interface block, then packet blocks.

export enum Block {
  Interface = 1,
  NameResolution = 4,
  InterfaceStatistics = 5,
  EnhancedPacket = 6,
  SectionHeader = 0x0a0d0d0a,
}

/** Each kind of block numbers its own. */
export enum Option {
  End = 0,
  Comment = 1,
  InterfaceName = 2,
  InterfaceDescription = 3,
  Application = 4,
  TimeResolution = 9,
  FcsLength = 13,
  PacketFlags = 2,
  SystemDrops = 7,
}

const BYTE_ORDER_MAGIC = 0x1a2b3c4d;
const VERSION_1_0 = 1;
const UNKNOWN_LENGTH = [0xffff_ffff, 0xffff_ffff];
export const CRC_ERROR = 1 << 24;
const MAX_OPTION_LENGTH = 0xffff;

function words(...values: number[]): Uint8Array {
  return new Uint8Array(new Uint32Array(values).buffer);
}

function padded(bytes: Uint8Array): Buffer {
  return Buffer.concat([bytes], (bytes.length + 3) & ~3);
}

function block(type: Block, ...parts: Uint8Array[]): Buffer {
  const length = parts.reduce((sum, part) => sum + part.length, 12);
  return Buffer.concat([words(type, length), ...parts, words(length)]);
}

/** Those without a value are left out. */
function options(...given: [Option, string | Uint8Array | undefined][]): Uint8Array[] {
  const parts = given.flatMap(([code, value]) => {
    if (value === undefined) return [];
    const bytes = Buffer.from(value).subarray(0, MAX_OPTION_LENGTH);
    return [words(code | (bytes.length << 16)), padded(bytes)];
  });
  return parts.length > 0 ? [...parts, words(Option.End)] : [];
}

export function pcapngSection(application = "rmon-probe", comment?: string): Buffer {
  const header = words(BYTE_ORDER_MAGIC, VERSION_1_0, ...UNKNOWN_LENGTH);
  return block(Block.SectionHeader, header, ...options([Option.Comment, comment], [Option.Application, application]));
}

export interface PcapngInterface {
  /** Ethernet by default. */
  readonly linkType?: number;
  /** The most octets kept of a frame. 0, the default, is no limit. */
  readonly snapLength?: number;
  /** The octets of FCS that end each frame and count in its length. Without it, readers guess. */
  readonly fcsLength?: number;
  /** Whether its timestamps count nanoseconds. */
  readonly hasNanoseconds?: boolean;
  readonly name?: string;
  readonly description?: string;
}

export function pcapngInterface(link: PcapngInterface = {}): Buffer {
  const { linkType = 1, snapLength = 0, fcsLength } = link;
  return block(
    Block.Interface,
    words(linkType, snapLength),
    ...options(
      [Option.InterfaceName, link.name],
      [Option.InterfaceDescription, link.description],
      [Option.TimeResolution, link.hasNanoseconds ? Uint8Array.of(9) : undefined],
      [Option.FcsLength, fcsLength === undefined ? undefined : Uint8Array.of(fcsLength)],
    ),
  );
}

function halves(value: number): [high: number, low: number] {
  return [Math.floor(value / 2 ** 32), value % 2 ** 32];
}

/** A frame of the first interface. `time` is in microseconds since 1970. `length` is the original one, if it was cut. */
export function pcapngPacket(
  frame: Uint8Array,
  time: number,
  length: number = frame.length,
  isDamaged = false,
): Buffer {
  const flags = options([Option.PacketFlags, isDamaged ? words(CRC_ERROR) : undefined]);
  return block(Block.EnhancedPacket, words(0, ...halves(time), frame.length, length), padded(frame), ...flags);
}

/** A copy of a packet block, with a comment before the options that it has. */
export function pcapngCommented(packet: Buffer, comment: string): Buffer {
  const end = 28 + ((packet.readUInt32LE(20) + 3) & ~3);
  const [head, text, last] = options([Option.Comment, comment]);
  const others = packet.subarray(end, -4);
  return block(Block.EnhancedPacket, packet.subarray(8, end), head, text, others.length > 0 ? others : last);
}

/** A block that says nothing, for a writer that must write something. */
export function pcapngFiller(): Buffer {
  return block(Block.NameResolution, words(0));
}

/** How many frames of the first interface had been captured but dropped by `time`, which is in that interface's unit. */
export function pcapngStatistics(time: number, dropped: number, comment?: string): Buffer {
  const drops = options([Option.Comment, comment], [Option.SystemDrops, words(...halves(dropped).reverse())]);
  return block(Block.InterfaceStatistics, words(0, ...halves(time)), ...drops);
}
