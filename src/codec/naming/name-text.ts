// A host name on its way from the wire. What `finish` accepts has only a-z, 0-9, hyphens, underscores and dots.

/** RFC 1035, 2.3.4, as text without the last dot. */
export const LONGEST_NAME = 253;

export enum Char {
  Space = 0x20,
  Apostrophe = 0x27,
  Hyphen = 0x2d,
  Dot = 0x2e,
  Zero = 0x30,
  Nine = 0x39,
  LowerA = 0x61,
  Delete = 0x7f,
}

/** For each octet, its lower case if a label may have it, and else 0. */
const IN_LABEL = Uint8Array.from({ length: 256 }, (_, octet) => {
  const character = String.fromCharCode(octet);
  return /[\w-]/.test(character) ? character.toLowerCase().charCodeAt(0) : 0;
});

/** Its owner fills it again for each name. */
export class NameText {
  readonly octets = new Uint8Array(LONGEST_NAME + 3);
  length = 0;

  /** Returns false if it does not fit. A dot inside a label is no separator, and becomes a space. */
  addLabel(bytes: DataView, start: number, size: number): boolean {
    const { octets } = this;
    let at = this.length;
    if (at > 0) octets[at++] = Char.Dot;
    if (at + size > LONGEST_NAME) return false;
    for (let i = 0; i < size; i++) {
      const octet = bytes.getUint8(start + i);
      octets[at++] = octet === Char.Dot ? Char.Space : octet;
    }
    this.length = at;
    return true;
  }

  /** Takes labels without compression, which need not end in an empty one. Damaged ones leave it empty. */
  setLabels(bytes: DataView, start: number, end: number): void {
    this.length = 0;
    for (let at = start; at < end && bytes.getUint8(at) !== 0; ) {
      const size = bytes.getUint8(at++);
      if (at + size > end || !this.addLabel(bytes, at, size)) {
        this.length = 0;
        return;
      }
      at += size;
    }
  }

  /** Takes dotted text, up to its first NUL. Text that is too long leaves it empty. */
  setText(bytes: DataView, start: number, end: number): void {
    this.length = 0;
    for (let at = start; at < end && bytes.getUint8(at) !== 0; at++) {
      if (this.length === LONGEST_NAME) {
        this.length = 0;
        return;
      }
      this.octets[this.length++] = bytes.getUint8(at);
    }
  }

  /**
   * For a name that someone has typed into a device: "Ann's PC (2)" becomes "anns-pc-2". Then like `finish`. A control
   * character still makes it no name.
   */
  clean(): boolean {
    const { octets, length } = this;
    let kept = 0;
    let separator = 0;
    for (let i = 0; i < length; i++) {
      const octet = octets[i];
      if (octet < Char.Space || octet === Char.Delete) return this.refuse();
      if (IN_LABEL[octet] !== 0 && (octet !== Char.Hyphen || (kept > 0 && separator === 0))) {
        if (kept > 0 && separator !== 0) octets[kept++] = separator;
        octets[kept++] = octet;
        separator = 0;
      } else if (octet === Char.Dot) separator = Char.Dot;
      else if (octet !== Char.Apostrophe) separator ||= Char.Hyphen;
    }
    this.length = kept;
    return this.finish();
  }

  /** Puts it in lower case. If it is no host name, such as "0" or an IP address, this empties it and returns false. */
  finish(): boolean {
    const { octets, length } = this;
    let hasLetter = false;
    let previous: number = Char.Dot;
    for (let i = 0; i < length; i++) {
      const octet = octets[i] === Char.Dot ? Char.Dot : IN_LABEL[octets[i]];
      if (octet === 0 || (previous === Char.Dot && (octet === Char.Dot || octet === Char.Hyphen))) return this.refuse();
      if (octet >= Char.LowerA) hasLetter = true;
      octets[i] = previous = octet;
    }
    return (hasLetter && previous !== Char.Dot) || this.refuse();
  }

  endsWith(suffix: string): boolean {
    const start = this.length - suffix.length;
    for (let i = 0; i < suffix.length; i++) if (this.octets[start + i] !== suffix.charCodeAt(i)) return false;
    return true;
  }

  private refuse(): boolean {
    this.length = 0;
    return false;
  }
}

/** Whether text is what `finish` leaves. */
export function isHostName(text: string): boolean {
  return text.length <= LONGEST_NAME && /^[a-z\d_][a-z\d_-]*(\.[a-z\d_][a-z\d_-]*)*$/.test(text) && /[a-z]/.test(text);
}
