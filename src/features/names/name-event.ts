// The event in which a worker sends a binding. Its type is the BindingKind.
//
//   | time | holder | receiver | count | name's length | `count` addresses | the name's octets |

export enum EventWord {
  /** A double: microseconds since 1970, or 0 in a file without timestamps. */
  Time = 0,
  /** A double. */
  Holder = 2,
  /** The address to which the datagram went: for a DNS answer, the client. */
  Receiver = 4,
  Count = 8,
  NameLength = 9,
  Addresses = 10,
}

/** Each capture worker has these, as doubles. */
export enum NameCounter {
  Malformed,
  Lost,
  Count,
}

export interface NameConfig {
  /** By shard, and then by NameCounter. */
  readonly counters: SharedArrayBuffer;
}
