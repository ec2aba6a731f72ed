// Writes little-endian pcap with microsecond timestamps.

export function pcapHeader(linkType = 1): Buffer {
  return Buffer.from(new Uint32Array([0xa1b2c3d4, 0x0004_0002, 0, 0, 262_144, linkType]).buffer);
}

/** `time` is in microseconds since 1970. `length` is the original one, if the frame was cut. */
export function pcapRecord(frame: Uint8Array, time: number, length: number = frame.length): Buffer {
  const header = new Uint32Array([Math.floor(time / 1e6), time % 1e6, frame.length, length]);
  return Buffer.concat([new Uint8Array(header.buffer), frame]);
}
