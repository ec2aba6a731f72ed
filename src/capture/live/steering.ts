// The classic BPF programs by which the kernel picks a source's frames, and shares them among workers. For the latter,
// it takes the result modulo their number.
import { EtherType } from "../../codec/ethernet.ts";
import { Ipv4, Ipv6 } from "../../codec/layers.ts";

enum Code {
  LoadWord = 0x20,
  LoadHalf = 0x28,
  CopyToX = 0x07,
  AddX = 0x0c,
  Multiply = 0x24,
  ShiftRight = 0x74,
  Jump = 0x05,
  JumpIfEqual = 0x15,
  Return = 0x06,
  ReturnA = 0x16,
}

/** Offsets that the kernel gives a meaning: SKF_AD_PROTOCOL, SKF_AD_IFINDEX and SKF_NET_OFF. */
const ETHER_TYPE = -0x1000;
const KERNEL_INDEX = -0x1000 + 8;
const NETWORK = -0x10_0000;

type Instruction = readonly [code: Code, operand?: number, skipIfTrue?: number, skipIfFalse?: number];

function assemble(instructions: readonly Instruction[]): ArrayBuffer {
  const words = instructions.flatMap(([code, k = 0, jt = 0, jf = 0]) => [code | (jt << 16) | (jf << 24), k]);
  return Int32Array.from(words).buffer;
}

/** A socket filter that takes the whole of each frame on these interfaces, and no other frame. */
export function onlyPorts(kernelIndexes: readonly number[]): ArrayBuffer {
  return assemble([
    [Code.LoadWord, KERNEL_INDEX],
    ...kernelIndexes.map((index, place): Instruction => [Code.JumpIfEqual, index, kernelIndexes.length - place]),
    [Code.Return, 0],
    [Code.Return, -1],
  ]);
}

export function allToOne(): ArrayBuffer {
  return assemble([[Code.Return, 0]]);
}

/**
 * By the pair of IP addresses, alike in both directions. All else goes to one worker, since PPP links are tracked in
 * order; the kernel's own hash would part their data from their control packets.
 */
export function byConversation(): ArrayBuffer {
  return assemble([
    [Code.LoadHalf, ETHER_TYPE],
    [Code.JumpIfEqual, EtherType.IPv4, 2],
    [Code.JumpIfEqual, EtherType.IPv6, 5],
    [Code.Return, 0],
    [Code.LoadWord, NETWORK + Ipv4.Source],
    [Code.CopyToX],
    [Code.LoadWord, NETWORK + Ipv4.Destination],
    [Code.Jump, 3],
    [Code.LoadWord, NETWORK + Ipv6.Source + 12],
    [Code.CopyToX],
    [Code.LoadWord, NETWORK + Ipv6.Destination + 12],
    [Code.AddX],
    [Code.Multiply, 0x9e37_79b1],
    [Code.ShiftRight, 16],
    [Code.ReturnA],
  ]);
}
