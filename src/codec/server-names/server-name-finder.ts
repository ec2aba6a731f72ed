import type { Payload } from "../payload.ts";
import { Budget } from "./budget.ts";
import { readDtls } from "./dtls-reader.ts";
import { hasLongHeader, QuicReader } from "./quic-reader.ts";
import { LONGEST_MESSAGE } from "./reassembly.ts";
import { ReassemblyPool } from "./reassembly-pool.ts";
import { SearchState } from "./search-state.ts";
import { Reading, ServerName } from "./server-name.ts";
import { TcpReader } from "./tcp-reader.ts";

export enum Search {
  GoesOn,
  Found,
  Failed,
}

/** How many payloads of a flow are looked at, in both directions together. */
export enum Payloads {
  /** Enough for a version negotiation, or for STUN before DTLS. */
  Udp = 8,
  /** Enough for the talk before STARTTLS. */
  Tcp = 16,
  /** A flow that is joined in the middle of a response may yet show a request. */
  TcpWithoutHandshake = 32,
  WhileReassembling = 64,
}

/** How many messages can be in reassembly at once. */
export enum PoolSize {
  Port = 1024,
  File = 32_768,
}

export interface FinderSettings {
  /** Whether decrypting QUIC has a budget. A file or a pipe has none, and has a larger pool. */
  readonly hasBudget: boolean;
  /** A message in several packets was evicted, or was too long. */
  onNoRoom(): void;
  /** An Initial packet was left unread. */
  onNoBudget(): void;
}

/** Finds the server name in a flow's TLS, DTLS or QUIC ClientHello, or in its HTTP request. */
export class ServerNameFinder {
  /** After Search.Found: the name, in lower case and with only the characters of a host name or an IP address. */
  readonly name: Uint8Array;
  nameLength = 0;
  private readonly found = new ServerName();
  private readonly state: SearchState;
  private readonly tcp: TcpReader;
  private readonly quic: QuicReader;

  constructor(private readonly settings: FinderSettings) {
    const { hasBudget, onNoRoom, onNoBudget } = settings;
    const budget = new Budget(hasBudget);
    this.name = this.found.octets;
    this.state = new SearchState(new ReassemblyPool(hasBudget ? PoolSize.Port : PoolSize.File, onNoRoom));
    this.tcp = new TcpReader(this.state, this.found, budget, onNoRoom);
    this.quic = new QuicReader(this.state, this.found, budget, onNoBudget);
  }

  /**
   * `flow` is a number that no other flow has until this one is released or its search is over. `words[at]` is kept for
   * the flow, and is 0 at first.
   */
  inspect(payload: Payload, flow: number, words: Int32Array, at: number): Search {
    const { state } = this;
    const reading = state.load(flow, words[at]) ? this.read(payload) : Reading.Nameless;
    if (reading !== Reading.Named && reading !== Reading.Nameless && this.countPayload(payload)) {
      words[at] = state.toWord();
      return Search.GoesOn;
    }
    state.dropMessage();
    words[at] = 0;
    this.nameLength = this.found.length;
    return reading === Reading.Named ? Search.Found : Search.Failed;
  }

  /** For a flow that ends while its search goes on. */
  release(flow: number, words: Int32Array, at: number): void {
    this.state.load(flow, words[at]);
    this.state.dropMessage();
    words[at] = 0;
  }

  private read(payload: Payload): Reading {
    if (payload.isTcp) return this.tcp.read(payload);
    return hasLongHeader(payload) ? this.quic.read(payload) : readDtls(payload, this.state, this.found);
  }

  /** Whether the next payload is worth a look. */
  private countPayload({ isTcp, hasHandshake }: Payload): boolean {
    const { state } = this;
    const count = ++state.payloads;
    if (state.message === undefined) {
      if (!isTcp) return count < Payloads.Udp;
      return count < (hasHandshake ? Payloads.Tcp : Payloads.TcpWithoutHandshake);
    }
    if (state.message.length < LONGEST_MESSAGE) return count < Payloads.WhileReassembling;
    this.settings.onNoRoom();
    return false;
  }
}
