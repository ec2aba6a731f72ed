// What the reader process sends its source on standard output. A record is HEADROOM octets of 32-bit little-endian
// fields, then `Size` octets of frame:
//
//   Opened | kind | size | link type |
//   Frame  | kind | size | length | seconds | microseconds | ... | frame |
//   Losses | kind | size | in the kernel | in the NIC |        frames lost since the last such record

export enum Kind {
  Opened,
  Frame,
  Losses,
}

export enum Field {
  Kind = 0,
  Size = 4,
  LinkType = 8,
  Length = 8,
  Seconds = 12,
  Microseconds = 16,
  LostInKernel = 8,
  LostInNic = 12,
}

/** The reader's exit statuses. Standard error has the reason. */
export enum Exit {
  NoPackage = 20,
  CannotOpen,
  Broken,
}
