// What the demo's TCP connections hold: enough of each protocol for a dissector to know it.
import { clientHello, handshakeRecord, randomOctets, serverHello } from "../../codec/builders/hello-builder.ts";
import type { Random } from "../../random.ts";

export interface TcpProtocol {
  /** The client's first message, and the server's answer. */
  opening?(serverName: string, random: Random): readonly [Buffer, Buffer];
  /** Each later segment is one message: this header, and then zeros. */
  readonly header: readonly number[];
  /** Writes the message's length into a copy of the header. */
  setLength(header: Buffer, length: number): void;
}

/** Room for the longest header, and for an authentication tag. */
export const SHORTEST_MESSAGE = 72;

const lengthPrefix = (header: Buffer, length: number): void => void header.writeUint32BE(length - 4);

/** Records of application data: RFC 8446, 5.2. */
export const TLS: TcpProtocol = {
  opening: (name, random) => [handshakeRecord(clientHello(name, random)), handshakeRecord(serverHello(random))],
  header: [23, 3, 3, 0, 0],
  setLength: (header, length) => void header.writeUint16BE(length - header.length, 3),
};

/** Encrypted messages, which start with SMB 3's transform header. */
export const SMB: TcpProtocol = {
  header: [0, 0, 0, 0, 0xfd, ...Buffer.from("SMB")],
  setLength: lengthPrefix,
};

/** RFC 4253, 4.2 and 6. The packets are of the type "ignore". */
export const SSH: TcpProtocol = {
  opening: () => [Buffer.from("SSH-2.0-backup\r\n"), Buffer.from("SSH-2.0-storage\r\n")],
  header: [0, 0, 0, 0, 4, 2],
  setLength: lengthPrefix,
};

/** BEP 3: the handshake, with the torrent's hash and the peer's ID, and then pieces. */
export const BITTORRENT: TcpProtocol = {
  opening(_, random) {
    const start = [Buffer.from("\x13BitTorrent protocol"), Buffer.alloc(8), randomOctets(random, 20)];
    const handshake = () => Buffer.concat([...start, randomOctets(random, 20)]);
    return [handshake(), handshake()];
  },
  header: [0, 0, 0, 0, 7],
  setLength: lengthPrefix,
};
