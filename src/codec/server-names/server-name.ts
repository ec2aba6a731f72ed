/** What a reader makes of the first octets of a message. */
export enum Reading {
  /** It is not the message that the reader knows. */
  Other,
  /** It may be, and the name is not in these octets. */
  Incomplete,
  Named,
  /** It is that message, and has no name or an invalid one. */
  Nameless,
}

export enum Ascii {
  Tab = 0x09,
  LineFeed = 0x0a,
  Return = 0x0d,
  Space = 0x20,
  Hash = 0x23,
  Hyphen = 0x2d,
  Dot = 0x2e,
  Slash = 0x2f,
  Zero = 0x30,
  Nine = 0x39,
  Colon = 0x3a,
  Question = 0x3f,
  At = 0x40,
  UpperA = 0x41,
  UpperZ = 0x5a,
  OpenBracket = 0x5b,
  CloseBracket = 0x5d,
  Underscore = 0x5f,
  LowerF = 0x66,
}

/** RFC 1035, section 2.3.4, as text. */
const LONGEST_NAME = 253;
const LONGEST_ADDRESS = 45;

/** Each character of a host name in lower case, and 0 for the rest. Underscores are not valid, but are in use. */
const LOWER_CASE = Uint8Array.from({ length: 256 }, (_, code) => {
  const character = String.fromCharCode(code);
  return /[\w.-]/.test(character) ? character.toLowerCase().charCodeAt(0) : 0;
});

/** The name that was last read: a host name in lower case and without a final dot, or an IP address. */
export class ServerName {
  readonly octets = new Uint8Array(256);
  length = 0;

  read(bytes: DataView, start: number, end: number): Reading {
    const length = end > start && bytes.getUint8(end - 1) === Ascii.Dot ? end - start - 1 : end - start;
    if (length <= 0 || length > LONGEST_NAME || bytes.getUint8(start) === Ascii.Hyphen) return Reading.Nameless;
    const { octets } = this;
    let previous: number = Ascii.Dot;
    for (let i = 0; i < length; i++) {
      const character = LOWER_CASE[bytes.getUint8(start + i)];
      if (character === 0) return this.readIpv6(bytes, start, end);
      if (character === Ascii.Dot && previous === Ascii.Dot) return Reading.Nameless;
      octets[i] = previous = character;
    }
    this.length = length;
    return previous === Ascii.Dot ? Reading.Nameless : Reading.Named;
  }

  /** Checks the characters of the address, and not its grammar. */
  readIpv6(bytes: DataView, start: number, end: number): Reading {
    if (end - start > LONGEST_ADDRESS) return Reading.Nameless;
    let colons = 0;
    for (let at = start; at < end; at++) {
      const octet = bytes.getUint8(at);
      const character = octet === Ascii.Colon ? octet : LOWER_CASE[octet];
      if (octet === Ascii.Colon) colons++;
      else if (character === Ascii.Dot && colons < 2) return Reading.Nameless;
      else if (character < Ascii.Dot || character === Ascii.Underscore || character > Ascii.LowerF)
        return Reading.Nameless;
      this.octets[at - start] = character;
    }
    this.length = end - start;
    return colons >= 2 ? Reading.Named : Reading.Nameless;
  }
}
