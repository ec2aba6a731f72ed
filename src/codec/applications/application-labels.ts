export interface ApplicationLabel {
  readonly name: string;
  readonly source: "payload" | "port";
}

/** A port that the user has named with --protocol. `over` is "tcp", "udp", "sctp" or "ether". */
export interface NamedPort {
  readonly name: string;
  readonly over: string;
  readonly number: number;
}

export class ApplicationLabels {
  constructor(_named: readonly NamedPort[]) {}

  /** `word` is what the ApplicationMatcher has kept, whether or not it was done; 0 if it saw no payload. */
  of(_word: number, _protocol: number | null, _clientPort: number, _serverPort: number): ApplicationLabel | null {
    return null;
  }
}
