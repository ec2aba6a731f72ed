// What the tables by protocol or by IP address need of the protocol directory.
import type { DataSource } from "../../engine/data-source.ts";

/** The columns of protocolDirTable and protocolDir2Table that turn a protocol off for some tables. */
export const SWITCHES = ["addressMapConfig", "hostConfig", "matrixConfig", "artConfig"] as const;
export type Switch = (typeof SWITCHES)[number];

/** The flags that the directory gives a frame's record. They say which tables by IP address count the frame. */
export enum DirectoryFlag {
  /** These two are shifted left by the protocol's Layer. */
  InHosts = 16,
  InMatrix = 256,
  InAddressMap = 4096,
}

/** A command that makes an analyser remove the rows of a protocol. */
export interface ForgetProtocol {
  readonly localIndex: number;
}

/** Something that keeps rows by the directory's local indexes. */
export interface DirectoryListener {
  readonly switchedBy?: Switch;
  forget(command: ForgetProtocol): void | Promise<void>;
}

/** A collection that takes the local indexes from its source's decoded frames. */
export interface DirectoryUser extends DirectoryListener {
  readonly source: DataSource;
}

/** No protocol has this local index. */
export const NO_PROTOCOL = 0;

export interface ProtocolDirectory {
  /** Resolves when the user's source classifies frames by this directory. */
  add(user: DirectoryUser): Promise<void>;
  /** Like `add`, but no source is sent the directory. */
  listen(listener: DirectoryListener): void;
  delete(listener: DirectoryListener): void;
  /**
   * The local index under which a server's response times count: that of its port, or that of TCP for a port without a
   * row. NO_PROTOCOL if that protocol's `artConfig` is not on. It allocates nothing.
   */
  timedProtocolOf(ipVersion: 4 | 6, ipProtocol: number, serverPort: number): number;
  nameOf(localIndex: number): string;
  /** Whether no child of the protocol counts in the matrix tables. */
  isTerminal(localIndex: number): boolean;
  /** The most protocols that it can hold. */
  readonly capacity: number;
}
