import fc from "fast-check";
import { expect, test } from "vitest";
import { DecodedFrame } from "../../src/manager/capture/decoded-frame.ts";
import { filterPlans, MAX_FILTERS } from "../../src/manager/capture/filter-plans.ts";
import { Matcher, OwnTraffic } from "../../src/manager/capture/matcher.ts";
import { backlog, indexAfter } from "../../src/manager/capture/remote-buffer.ts";
import { framed, ipFrame, packet } from "../support/ip.ts";
import { build, conditionLists, fragments, isMeant, NO_CONDITIONS, shapes } from "./mixed-frames.ts";

/** The three rules of filterPktData in RFC 2819. */
function passes(frame, { pktDataOffset, pktData, pktDataMask, pktDataNotMask }) {
  if (frame.length < pktDataOffset + pktData.length) return false;
  const differences = [...pktData].map((octet, i) => (octet ^ frame[pktDataOffset + i]) & pktDataMask[i]);
  if (differences.some((bits, i) => bits & ~pktDataNotMask[i])) return false;
  return !pktDataNotMask.some(Boolean) || differences.some((bits, i) => bits & pktDataNotMask[i]);
}

const accepts = (plan, frame) => plan.some((filter) => passes(frame, filter));
const decoded = (frame) => new DecodedFrame(frame, frame.length);

test("the client keeps exactly the frames that are meant, and no set of filters or first slice loses one", () => {
  let meant = 0;
  fc.assert(
    fc.property(conditionLists, fc.array(shapes, { minLength: 30 }), fc.nat(200), (conditions, list, cut) => {
      const plans = [...filterPlans(conditions)];
      const matcher = new Matcher(conditions);
      expect(plans[0].length).toBeLessThanOrEqual(MAX_FILTERS);
      expect(plans.at(-1).length).toBe(1);
      for (const shape of list) {
        const frame = build(shape);
        expect(matcher.matches(decoded(frame))).toBe(isMeant(shape, conditions));
        if (!isMeant(shape, conditions)) continue;
        meant++;
        expect(plans.every((plan) => accepts(plan, frame))).toBe(true);
        expect(matcher.mayMatch(new DecodedFrame(frame.subarray(0, cut)))).toBe(true);
      }
    }),
    { numRuns: 100 },
  );
  expect(meant).toBeGreaterThan(300);
});

test("for ordinary frames and one condition, the agent's filters alone are exact", () => {
  const kinds = fc.constantFrom(...Object.keys(NO_CONDITIONS));
  fc.assert(
    fc.property(conditionLists, kinds, shapes, (lists, kind, any) => {
      const conditions = { ...NO_CONDITIONS, [kind]: lists[kind] };
      const shape = { ...any, wrapper: "none", extra: 0, tags: any.tags.slice(0, 2) };
      const [plan] = filterPlans(conditions);
      expect(accepts(plan, build(shape))).toBe(isMeant(shape, conditions));
    }),
    { numRuns: 300 },
  );
});

test.each([4, 6])("a port takes all fragments of its IPv%i datagrams, and none of others in between", (version) => {
  const conditions = { ...NO_CONDITIONS, ports: [53] };
  const wanted = fragments({ version, ports: [53, 9], id: 1 });
  const others = fragments({ version, ports: [80, 9], id: 2 });
  const [plan] = filterPlans(conditions);
  const matcher = new Matcher(conditions);
  const kept = wanted
    .flatMap((frame, i) => [others[i], frame])
    .filter((frame) => accepts(plan, frame) && matcher.mayMatch(new DecodedFrame(frame.subarray(0, 160))))
    .filter((frame) => matcher.matches(decoded(frame)));
  expect(kept).toEqual(wanted);
});

test("a datagram that the limit pushes out is counted, unless its last fragment has come", () => {
  const matcher = new Matcher({ ...NO_CONDITIONS, ports: [53] });
  const [first, , last] = fragments({ version: 4, ports: [53, 9], id: 0 });
  const matches = (frame, id) => {
    frame.writeUInt16BE(id, 18);
    return matcher.matches(decoded(frame));
  };
  for (let id = 0; id < 4096; id++) matches(first, id);
  expect(matches(last, 1)).toBe(true);
  for (let id = 4096; id < 4099; id++) matches(first, id);
  expect([matches(last, 2), matches(last, 3), matcher.fragments.forgotten]).toEqual([false, true, 2]);
});

test("no octets make the decoding throw", () => {
  const edits = fc.array(fc.tuple(fc.nat(90), fc.constantFrom(0, 1, 44, 60, 0x81, 0xff)));
  const matcher = new Matcher({ ...NO_CONDITIONS, ports: [53] });
  fc.assert(
    fc.property(shapes, edits, fc.nat(120), (shape, changes, cut) => {
      const frame = build(shape).subarray(0, cut);
      for (const [at, octet] of changes) frame[at] = octet;
      expect(!matcher.matches(decoded(frame)) || matcher.mayMatch(new DecodedFrame(frame))).toBe(true);
    }),
    { numRuns: 2000 },
  );
});

test("SNMP with the agent is known in both directions, from any manager, and inside a tunnel", () => {
  const own = new OwnTraffic({ address: "10.0.0.2", port: 161 }, 40_000);
  const includes = (frame) => own.includes(new DecodedFrame(frame));
  const request = packet({ from: 1, to: 2, ports: [40_000, 161] });
  expect(includes(ipFrame({ from: 9, to: 2, ports: [5555, 161] }))).toBe(true);
  expect(includes(ipFrame({ from: 2, to: 9, ports: [161, 5555] }))).toBe(true);
  expect(includes(ipFrame({ from: 7, to: 8, ports: [1, 4789], data: framed(0x0800, request) }))).toBe(true);
  expect(includes(ipFrame({ from: 1, to: 3, ports: [40_000, 161] }))).toBe(false);
  expect(includes(ipFrame({ from: 2, to: 3, ports: [5555, 161] }))).toBe(false);
});

test("the backlog is right wherever the buffer's index wraps", () => {
  const last = 2 ** 31 - 1;
  const starts = fc.oneof(
    fc.integer({ min: 1, max: 30 }),
    fc.integer({ min: last - 30, max: last }),
    fc.constant(2 ** 30),
  );
  fc.assert(
    fc.property(starts, fc.nat(40), fc.integer({ min: 1, max: 40 }), fc.nat(80), (start, gone, count, read) => {
      const all = Array.from({ length: gone + count }, (_, i) => ((start - 1 + i) % last) + 1);
      const inBuffer = all.slice(gone).sort((a, b) => a - b);
      const done = Math.min(read, all.length);
      const contents = { lowest: inBuffer[0], lowestInUpperHalf: inBuffer.find((index) => index > 2 ** 30), count };
      expect(backlog(contents, indexAfter(start, done))).toEqual({
        dropped: Math.max(gone - done, 0),
        held: all.length - Math.max(gone, done),
      });
    }),
    { numRuns: 500 },
  );
});
