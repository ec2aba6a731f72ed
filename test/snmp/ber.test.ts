import fc from "fast-check";
import { expect, test } from "vitest";
import { BerError, BerReader, decodeValue } from "../../src/snmp/wire/ber-reader.ts";
import { BerWriter } from "../../src/snmp/wire/ber-writer.ts";
import { Tag } from "../../src/snmp/wire/value.ts";

const unsigned = fc.oneof(fc.nat(300), fc.integer({ min: 0, max: 2 ** 32 - 1 }));
const tagged = (tags, value) => fc.record({ tag: fc.constantFrom(...tags), value }, { noNullPrototype: true });
const oids = fc.tuple(fc.nat(2), fc.nat(39), fc.array(unsigned, { maxLength: 126, size: "max" }));
const values = fc.oneof(
  tagged([Tag.Integer], fc.integer()),
  tagged([Tag.Counter32, Tag.Gauge32, Tag.TimeTicks], unsigned),
  tagged([Tag.Counter64], fc.bigInt(0n, 2n ** 64n - 1n)),
  tagged([Tag.OctetString, Tag.Opaque], fc.uint8Array({ maxLength: 3000, size: "max" })),
  tagged(
    [Tag.ObjectIdentifier],
    oids.map((parts) => parts.flat()),
  ),
);

/** X.690 the slow and obvious way. */
function modelEncoding({ tag, value }) {
  const digits = (number, base) => (number < base ? [number] : [...digits(number / base, base), number % base]);
  const twosComplement = (number) => {
    let size = 1;
    while (BigInt.asIntN(8 * size, number) !== number) size++;
    return Array.from({ length: size }, (_, i) => (number >> BigInt(8 * (size - 1 - i))) & 255n);
  };
  const base128 = (arc) =>
    digits(BigInt(arc), 128n).map((digit, i, all) => (i < all.length - 1 ? digit + 128n : digit));
  let contents = value;
  if (Array.isArray(value)) contents = [40 * value[0] + value[1], ...value.slice(2)].flatMap(base128);
  else if (!(value instanceof Uint8Array)) contents = twosComplement(BigInt(value));
  const size = digits(BigInt(contents.length), 256n);
  return Buffer.from([tag, ...(contents.length < 128 ? [] : [128 + size.length]), ...size, ...contents].map(Number));
}

const decode = (bytes) => decodeValue(new BerReader(bytes).element());

test("writes what a simple model of X.690 writes, and reads it back", () => {
  fc.assert(
    fc.property(values, (value) => {
      const writer = new BerWriter();
      writer.value(value);
      expect(Buffer.from(writer.bytes).toString("hex")).toBe(modelEncoding(value).toString("hex"));
      expect(decode(writer.bytes)).toEqual(value);
    }),
    { numRuns: 1000 },
  );
});

test("reads any octets as a value or as a BerError", () => {
  const damaged = fc.tuple(values, fc.nat(), fc.nat(255)).map(([value, place, octet]) => {
    const bytes = modelEncoding(value);
    return bytes.fill(octet, place % Math.min(bytes.length, 6), (place % Math.min(bytes.length, 6)) + 1);
  });
  fc.assert(
    fc.property(fc.oneof(fc.uint8Array(), damaged), (bytes) => {
      try {
        expect(decode(bytes).tag).toBe(bytes[0]);
      } catch (error) {
        expect(error).toBeInstanceOf(BerError);
      }
    }),
    { numRuns: 2000 },
  );
});

test.each([
  ["a length in more octets than it needs (RFC 3417, section 8)", "04820001ff", Uint8Array.of(255)],
  ["a counter without its leading zero", "4104ffffffff", 2 ** 32 - 1],
  ["X.690's example OID", "0603883703", [2, 999, 3]],
])("accepts %s", (_, hex, value) => {
  expect(decode(Buffer.from(hex, "hex")).value).toEqual(value);
});

test.each([
  ["an indefinite length", "04800000"],
  ["a length past the end", "0484ffffffff00"],
  ["a sub-identifier of 2^32", "06062b9080808000"],
  ["an OID of 129 sub-identifiers", `068180${"01".repeat(128)}`],
  ["an empty integer", "0200"],
])("refuses %s", (_, hex) => {
  expect(() => decode(Buffer.from(hex, "hex"))).toThrow(BerError);
});
