// What the tables by protocol or by IP address need of the protocol directory.
import type { DataSource } from "../../engine/data-source.ts";

/** The columns of protocolDirTable that turn a protocol off for some tables. */
export const SWITCHES = ["addressMapConfig", "hostConfig", "matrixConfig"] as const;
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

/** A collection that counts by the directory's local indexes. */
export interface DirectoryUser {
  readonly source: DataSource;
  readonly switchedBy?: Switch;
  forget(command: ForgetProtocol): Promise<void>;
}

export interface ProtocolDirectory {
  /** Resolves when the user's source classifies frames by this directory. */
  add(user: DirectoryUser): Promise<void>;
  delete(user: DirectoryUser): void;
  nameOf(localIndex: number): string;
  /** Whether no child of the protocol counts in the matrix tables. */
  isTerminal(localIndex: number): boolean;
  /** The most protocols that it can hold. */
  readonly capacity: number;
}
