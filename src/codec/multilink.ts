// The header of a multilink fragment (RFC 1990, section 3). LCP can agree on the short form.
//
//   long:  | B | E | 0 (6 bits) | sequence number (24 bits) |        short:  | B | E | 0 (2 bits) | sequence number (12 bits) |

export enum Fragment {
  Begins = 0x80,
  Ends = 0x40,
  /** The bits of the first octet that are 0 in the long form. */
  Reserved = 0x3f,
  LongHeaderSize = 4,
  ShortHeaderSize = 2,
}

function sequenceMask(headerSize: number): number {
  return headerSize === Fragment.ShortHeaderSize ? 0xfff : 0xff_ffff;
}

export function sequenceAt(bytes: DataView, at: number, headerSize: number): number {
  const header = headerSize === Fragment.ShortHeaderSize ? bytes.getUint16(at) : bytes.getInt32(at);
  return header & sequenceMask(headerSize);
}

export function sequenceAfter(sequence: number, headerSize: number): number {
  return (sequence + 1) & sequenceMask(headerSize);
}
