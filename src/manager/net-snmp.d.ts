// The part of the `net-snmp` package that we use. It comes without types.
declare module "net-snmp" {
  import type { Socket } from "node:dgram";
  import type { EventEmitter } from "node:events";

  /** `type` is the BER tag. OIDs and IP addresses are dotted text, and a Counter64 is its octets. */
  export interface Varbind {
    readonly oid: string;
    readonly type: number;
    readonly value: unknown;
  }

  export type Callback<Result> = (error: Error | null, result: Result) => void;

  export interface Session extends EventEmitter {
    readonly dgram: Socket;
    get(oids: string[], callback: Callback<Varbind[]>): void;
    getNext(oids: string[], callback: Callback<Varbind[]>): void;
    /** Gives a list for each OID that the reply had room for. */
    getBulk(oids: string[], nonRepeaters: 0, repetitions: number, callback: Callback<Varbind[][]>): void;
    set(varbinds: Varbind[], callback: Callback<Varbind[]>): void;
    close(): void;
  }

  export interface Options {
    readonly version: number;
    readonly transport: "udp4" | "udp6";
    readonly port: number;
    readonly timeout: number;
    readonly retries: number;
    readonly context?: string;
  }

  export interface User {
    readonly name: string;
    readonly level: number;
    readonly authProtocol?: number;
    readonly authKey?: string;
    readonly privProtocol?: number;
    readonly privKey?: string;
  }

  const snmp: {
    readonly Version2c: number;
    readonly Version3: number;
    readonly AuthProtocols: Readonly<Record<"md5" | "sha" | "sha224" | "sha256" | "sha384" | "sha512", number>>;
    readonly PrivProtocols: Readonly<Record<"aes" | "aes256b" | "aes256r", number>>;
    createSession(address: string, community: string, options: Options): Session;
    createV3Session(address: string, user: User, options: Options): Session;
  };
  export default snmp;
}
