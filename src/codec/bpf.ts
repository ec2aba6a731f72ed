// Runs classic BPF, as libpcap compiles it. An instruction is two words:  | code, 16 bits; jt, 8; jf, 8 | k |
import { Ethernet } from "./ethernet.ts";

enum Class {
  Load,
  LoadX,
  Store,
  StoreX,
  Alu,
  Jump,
  Return,
  Move,
}

enum Mode {
  Immediate = 0x00,
  Absolute = 0x20,
  Indirect = 0x40,
  Memory = 0x60,
  Length = 0x80,
  HeaderLength = 0xa0,
}

enum Size {
  Word = 0x00,
  Half = 0x08,
}

enum Alu {
  Add = 0x00,
  Subtract = 0x10,
  Multiply = 0x20,
  Divide = 0x30,
  Or = 0x40,
  And = 0x50,
  ShiftLeft = 0x60,
  ShiftRight = 0x70,
  Negate = 0x80,
  Remainder = 0x90,
}

enum Jump {
  Always = 0x00,
  Equal = 0x10,
  Greater = 0x20,
  GreaterOrEqual = 0x30,
}

enum Bit {
  OperandIsX = 0x08,
  ReturnA = 0x10,
  XToA = 0x80,
}

const MEMORY_WORDS = 16;

/** SKF_AD_OFF. From this offset up, Linux's loads read the kernel's data about a frame, such as its direction. */
const ANCILLARY_OFFSET = 0xffff_f000;

export function readsAncillaryData(instructions: ArrayBuffer): boolean {
  const words = new Uint32Array(instructions);
  for (let pc = 0; pc < words.length; pc += 2) {
    const isAbsoluteLoad = (words[pc] & 0x07) === Class.Load && (words[pc] & 0xe0) === Mode.Absolute;
    if (isAbsoluteLoad && words[pc + 1] >= ANCILLARY_OFFSET) return true;
  }
  return false;
}

export class BpfProgram {
  private readonly words: Int32Array;
  private readonly memory = new Int32Array(MEMORY_WORDS);

  constructor(instructions: ArrayBuffer) {
    this.words = new Int32Array(instructions);
  }

  /**
   * As in the kernel, a load past the captured octets or a division by zero rejects the frame. So does a loop with more
   * rounds than the frame has octets: libpcap's code for `protochain` follows an AH header that points to itself for ever.
   *
   * The program does not see the `hidden` octets after the MAC addresses, all of which must have been captured.
   */
  accepts(bytes: DataView, start: number, captured: number, length: number, hidden = 0): boolean {
    const visible = captured - hidden;
    const { words, memory } = this;
    let a = 0;
    let x = 0;
    let rounds = 0;
    for (let pc = 0; pc < words.length; pc += 2) {
      const code = words[pc];
      const k = words[pc + 1];
      const mode = code & 0xe0;
      const operand = code & Bit.OperandIsX ? x : k;
      switch (code & 0x07) {
        case Class.Load:
          if (mode === Mode.Absolute || mode === Mode.Indirect) {
            const offset = (k >>> 0) + (mode === Mode.Indirect ? x >>> 0 : 0);
            const size = (code & 0x18) === Size.Word ? 4 : (code & 0x18) === Size.Half ? 2 : 1;
            if (offset + size > visible) return false;
            if (offset >= Ethernet.Type) a = load(bytes, start + hidden + offset, size);
            else if (offset + size <= Ethernet.Type) a = load(bytes, start + offset, size);
            else a = loadAcross(bytes, start, offset, size, hidden);
          } else {
            a = mode === Mode.Length ? length : mode === Mode.Memory ? memory[k] : k;
          }
          break;
        case Class.LoadX:
          if (mode === Mode.HeaderLength) {
            if (k >>> 0 >= visible) return false;
            x = (bytes.getUint8(start + k + (k >= Ethernet.Type ? hidden : 0)) & 0x0f) << 2;
          } else {
            x = mode === Mode.Length ? length : mode === Mode.Memory ? memory[k] : k;
          }
          break;
        case Class.Store:
          memory[k] = a;
          break;
        case Class.StoreX:
          memory[k] = x;
          break;
        case Class.Alu:
          if (operand === 0 && ((code & 0xf0) === Alu.Divide || (code & 0xf0) === Alu.Remainder)) return false;
          a = calculate(code & 0xf0, a, operand);
          break;
        case Class.Jump:
          if ((code & 0xf0) !== Jump.Always)
            pc += 2 * (holds(code & 0xf0, a, operand) ? (code >>> 16) & 0xff : code >>> 24);
          else if (k < 0 && (++rounds > captured || pc + 2 * (k + 1) < 0)) return false;
          else pc += 2 * k;
          break;
        case Class.Return:
          return (code & Bit.ReturnA ? a : k) !== 0;
        case Class.Move:
          if (code & Bit.XToA) a = x;
          else x = a;
      }
    }
    return false;
  }
}

function load(bytes: DataView, at: number, size: number): number {
  return size === 4 ? bytes.getInt32(at) : size === 2 ? bytes.getUint16(at) : bytes.getUint8(at);
}

function loadAcross(bytes: DataView, start: number, offset: number, size: number, hidden: number): number {
  let value = 0;
  for (let at = offset; at < offset + size; at++) {
    value = (value << 8) | bytes.getUint8(start + at + (at >= Ethernet.Type ? hidden : 0));
  }
  return value;
}

function calculate(operation: number, a: number, operand: number): number {
  switch (operation) {
    case Alu.Add:
      return (a + operand) | 0;
    case Alu.Subtract:
      return (a - operand) | 0;
    case Alu.Multiply:
      return Math.imul(a, operand);
    case Alu.Divide:
      return ((a >>> 0) / (operand >>> 0)) | 0;
    case Alu.Remainder:
      return ((a >>> 0) % (operand >>> 0)) | 0;
    case Alu.Or:
      return a | operand;
    case Alu.And:
      return a & operand;
    case Alu.ShiftLeft:
      return operand >>> 0 < 32 ? a << operand : 0;
    case Alu.ShiftRight:
      return operand >>> 0 < 32 ? (a >>> operand) | 0 : 0;
    case Alu.Negate:
      return -a | 0;
    default:
      return a ^ operand;
  }
}

function holds(test: number, a: number, operand: number): boolean {
  switch (test) {
    case Jump.Equal:
      return a === operand;
    case Jump.Greater:
      return a >>> 0 > operand >>> 0;
    case Jump.GreaterOrEqual:
      return a >>> 0 >= operand >>> 0;
    default:
      return (a & operand) !== 0;
  }
}
