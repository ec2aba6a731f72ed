// Builds the Initial packets of a QUIC client (RFC 9000, 17.2.2, and RFC 9001, 5), for the demo and the benchmarks.
import { createRequire } from "node:module";
import { halfWords } from "../frame-builder.ts";
import { InitialCrypto, Protection, QuicVersion } from "../server-names/quic-keys.ts";

/** A long header, of an Initial packet with a packet number of one octet. */
const FIRST_OCTET = 0xc0;
const CRYPTO_FRAME = 6;
const CRYPTO_HEADER_SIZE = 5;
/** RFC 9000, 14.1 asks for at least 1,200 octets. */
const DATAGRAM_SIZE = 1250;

/** RFC 9000, 16, in two octets. */
const varint = (value: number): Buffer => halfWords(0x4000 | value);

/** The datagrams that carry a ClientHello to the server's `connectionId`. The client's own connection ID is empty. */
export function quicInitials(hello: Uint8Array, connectionId: Buffer): Buffer[] {
  // The demo runs in an analyser's bundle, which has no path of its own.
  const { createCipheriv }: typeof import("node:crypto") = createRequire(process.execPath)("node:crypto");
  const keys = new InitialCrypto().keysFor(QuicVersion.One, connectionId.toString("latin1"));
  const [sourceIdLength, tokenLength] = [0, 0];
  const start = Buffer.from([
    FIRST_OCTET,
    ...halfWords(0, QuicVersion.One),
    connectionId.length,
    ...connectionId,
    sourceIdLength,
    tokenLength,
  ]);
  const numberAt = start.length + 2;
  const framesSize = DATAGRAM_SIZE - numberAt - 1 - Protection.TagSize;
  const room = framesSize - CRYPTO_HEADER_SIZE;

  return Array.from({ length: Math.ceil(hello.length / room) }, (_, number) => {
    const data = hello.subarray(number * room, (number + 1) * room);
    // The zeros that fill it are PADDING frames.
    const frames = Buffer.concat(
      [Buffer.from([CRYPTO_FRAME]), varint(number * room), varint(data.length), data],
      framesSize,
    );
    const header = Buffer.concat([start, varint(DATAGRAM_SIZE - numberAt), Buffer.from([number])]);
    const nonce = Buffer.from(keys.iv, "latin1");
    nonce[nonce.length - 1] ^= number;
    const cipher = createCipheriv("aes-128-gcm", Buffer.from(keys.key, "latin1"), nonce).setAAD(header);
    const packet = Buffer.concat([header, cipher.update(frames), cipher.final(), cipher.getAuthTag()]);
    const sampleAt = numberAt + Protection.SampleOffset;
    const mask = keys.headerCipher.update(packet.subarray(sampleAt, sampleAt + Protection.SampleSize));
    packet[0] ^= mask[0] & 0x0f;
    packet[numberAt] ^= mask[1];
    return packet;
  });
}
