import { IpProtocol } from "../layers.ts";
import { ApplicationWord } from "./application-word.ts";
import { APPLICATION_NAMES, isOpaque, portsOf } from "./applications.ts";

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

interface Guess {
  readonly label: ApplicationLabel;
  /** Whether a signature would have known the application's opening. */
  readonly isRefutable: boolean;
  /** False for a port that clients also pick at random. */
  readonly holdsForClient: boolean;
}

const ESP = 50;
const AH = 51;
const FIRST_EPHEMERAL_PORT = 32_768;

/** By application ID. */
const BY_PAYLOAD: readonly (ApplicationLabel | null)[] = [
  null,
  ...APPLICATION_NAMES.map((name): ApplicationLabel => ({ name, source: "payload" })),
];
/** The IP protocol's number is the evidence, which like a port is no part of the payload. */
const IPSEC: ApplicationLabel = { name: "ipsec", source: "port" };

/** Turns what the ApplicationMatcher has kept into a name, and falls back on the port. Labels are shared. */
export class ApplicationLabels {
  /** Every name that a label can have: the built-in ones, then the user's. */
  readonly names: readonly string[];
  private readonly tcp: Map<number, Guess>;
  private readonly udp: Map<number, Guess>;
  private readonly sctp = new Map<number, Guess>();

  constructor(named: readonly NamedPort[]) {
    this.tcp = usualPorts("tcp");
    this.udp = usualPorts("udp");
    const labels = new Map<string, ApplicationLabel>();
    for (const { name, over, number } of named) {
      if (over !== "tcp" && over !== "udp" && over !== "sctp") continue;
      const label = labels.get(name) ?? { name, source: "port" };
      labels.set(name, label);
      this[over].set(number, { label, isRefutable: false, holdsForClient: true });
    }
    this.names = [...new Set([...APPLICATION_NAMES, ...labels.keys()])];
  }

  /** `word` is what the ApplicationMatcher has kept, whether or not it was done; 0 if it saw no payload. */
  of(word: number, protocol: number | null, clientPort: number, serverPort: number): ApplicationLabel | null {
    if (word & ApplicationWord.Found) return BY_PAYLOAD[word & ApplicationWord.Application];
    if (protocol === ESP || protocol === AH) return IPSEC;
    const guesses = this.guessesFor(protocol);
    if (guesses === undefined) return null;
    let guess = guesses.get(serverPort);
    if (guess === undefined && (protocol !== IpProtocol.Tcp || word & ApplicationWord.NoHandshake)) {
      guess = guesses.get(clientPort);
      if (!guess?.holdsForClient) return null;
    }
    return guess === undefined || (guess.isRefutable && word & ApplicationWord.Unmatched) ? null : guess.label;
  }

  private guessesFor(protocol: number | null): Map<number, Guess> | undefined {
    if (protocol === IpProtocol.Tcp) return this.tcp;
    if (protocol === IpProtocol.Udp) return this.udp;
    return protocol === IpProtocol.Sctp ? this.sctp : undefined;
  }
}

function usualPorts(over: "tcp" | "udp"): Map<number, Guess> {
  const guesses = new Map<number, Guess>();
  for (const name of APPLICATION_NAMES) {
    const label: ApplicationLabel = { name, source: "port" };
    for (const port of portsOf(name, over)) {
      guesses.set(port, { label, isRefutable: !isOpaque(name, over), holdsForClient: port < FIRST_EPHEMERAL_PORT });
    }
  }
  return guesses;
}
