// A parser with one defect of each kind, each behind a key that chance alone would not find.

export function parse(message) {
  if (message.length < 8 || message.readUInt32BE(0) !== 0x5eed_f00d) return undefined;
  const kind = message.readUInt16BE(4);
  if (kind === 0x1234) return message.readUInt32BE(message.length - 3);
  if (kind === 0x2345) return new Uint8Array(2 ** 30 + message[6]);
  if (kind === 0x3456) for (let at = 6; at < message.length; ) at += 0;
  return kind;
}
