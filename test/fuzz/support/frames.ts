// A frame of every kind that the probe decodes.
import { halfWords } from "../../../src/codec/frame-builder.ts";
import { carrying, fromSubscriber, pppoeFrame } from "../../../src/features/ppp/demo/ppp-frames.ts";
import { framed, ipFrame, packet } from "../../support/ip.ts";
import { hello, OPTIONAL_TLVS } from "../../support/lldp.ts";
import { officeFrames } from "../../support/office-capture.ts";
import { line } from "../../support/ppp.ts";
import { PSEUDOWIRE, SWITCH_TAGS, wrapped } from "../../support/wrapped.ts";

export const hex = (text) => Buffer.from(text.replaceAll(" ", ""), "hex");

function withExtensionHeaders() {
  const plain = packet({ version: 6 });
  const headers = hex("2b00000000000000 2c00000000000000 3c00000100000000 1100000000000000");
  const whole = Buffer.concat([plain.subarray(0, 40), headers, plain.subarray(40)]);
  halfWords(whole.length - 40, 64).copy(whole, 4);
  return whole;
}

export const ipv4Frame = (protocol, ...parts) => {
  const payload = Buffer.concat(parts);
  return framed(
    0x0800,
    halfWords(0x4500, 20 + payload.length, 0, 0, 0x4000 | protocol, 0, 0x0a00, 1, 0x0a00, 2),
    payload,
  );
};

export const FRAMES = [
  ...officeFrames(12).map(([bytes]) => bytes.subarray(0, 128)),
  ...[...Object.values(SWITCH_TAGS), PSEUDOWIRE].map((header) => wrapped(ipFrame(), header, "8100 0005")),
  ipFrame({ protocol: 6, tags: [{ tpid: 0x88a8, tci: 100 }, { tci: 0xa00a }] }),
  ipFrame({ version: 6 }),
  ipv4Frame(51, hex("0601 0000 00000001 00000001"), Buffer.alloc(20)),
  ipv4Frame(132, Buffer.alloc(16, 1)),
  framed(0x86dd, withExtensionHeaders()),
  framed(0x8847, hex("00010040 00020140"), packet()),
  framed(60, hex("aaaa03000000 0800"), packet()),
  framed(40, hex("424203")),
  pppoeFrame(line(1), fromSubscriber(carrying(packet()))),
  hello(1, {}, ...OPTIONAL_TLVS),
];
