import { SocketAddress } from "node:net";
import fc from "fast-check";
import { expect, test } from "vitest";
import { halfWords } from "../../src/codec/frame-builder.ts";
import { formatIp } from "../../src/codec/ip-address.ts";
import { formatTime } from "../../src/text/times.ts";

test("an IPv6 address is written as inet_ntop writes it", () => {
  const group = fc.oneof({ arbitrary: fc.constant(0), weight: 4 }, fc.constant(0xffff), fc.nat(0xffff));
  const property = fc.property(fc.array(group, { minLength: 8, maxLength: 8 }), (groups) => {
    const address = groups.map((each) => each.toString(16)).join(":");
    expect(formatIp(halfWords(...groups))).toBe(new SocketAddress({ address, family: "ipv6" }).address);
  });
  fc.assert(property, { numRuns: 3000 });
});

test("a time is written as a Date writes it, with microseconds, or is null beyond RFC 3339", () => {
  fc.assert(
    fc.property(fc.integer({ min: 0, max: 2 ** 42 }), fc.nat(999), (milliseconds, microseconds) => {
      const expected = new Date(milliseconds).toISOString().replace("Z", `${String(microseconds).padStart(3, "0")}Z`);
      expect(formatTime(1000 * milliseconds + microseconds)).toBe(expected);
    }),
  );
  expect([-1, 1e18, Number.NaN].map(formatTime)).toEqual([null, null, null]);
});
