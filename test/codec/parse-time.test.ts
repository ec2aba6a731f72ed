import { afterAll, beforeAll, describe, expect, it, vi } from "vitest";
import { parseEndTime, parseTime } from "../../src/text/parse-time.ts";

const us = (text: string) => 1000 * Date.parse(text);
/** The day on which Berlin's clocks go from 02:00 to 03:00. */
const NOW = us("2026-03-29T12:00:00+02:00");

beforeAll(() => vi.stubEnv("TZ", "Europe/Berlin"));
afterAll(() => vi.unstubAllEnvs());

describe("a time as people type it", () => {
  it.each([
    ["2026-03-01T03:00:00Z", us("2026-03-01T03:00:00Z")],
    ["2026-03-01t03:00:00.1234567z", us("2026-03-01T03:00:00Z") + 123_456],
    ["2026-03-01T03:00:00-05:30", us("2026-03-01T08:30:00Z")],
    ["2026-03-01T03:00:00 02:00", us("2026-03-01T01:00:00Z")],
    ["2026-03-01 03:00", us("2026-03-01T02:00:00Z")],
    ["2026-07-01", us("2026-06-30T22:00:00Z")],
    ["3:00", us("2026-03-29T01:00:00Z")],
    ["23:00:30", us("2026-03-28T22:00:30Z")],
    ["15m", NOW - 900e6],
    ["1h30m ago", NOW - 5400e6],
    ["9999w", 0],
    ["now", NOW],
  ])("reads %s", (text, expected) => expect(parseTime(text, NOW)).toBe(expected));

  it.each([
    ["2026-02-30", "2026-02-30 is no day of the calendar"],
    ["25:00", "25:00 is no time of day"],
    ["0026-01-01", "from 1970 on"],
    ["15", "give a time such as"],
    ["", "give a time such as"],
  ])("refuses '%s'", (text, message) => expect(() => parseTime(text, NOW)).toThrow(message));

  it("ends a range at the first such time of day after its start", () => {
    expect(parseEndTime("13:00", parseTime("11:00", NOW), NOW)).toBe(NOW + 3600e6);
    expect(parseEndTime("01:00", us("2026-01-05T23:00:00+01:00"), NOW)).toBe(us("2026-01-06T01:00:00+01:00"));
    expect(() => parseEndTime("2h", NOW - 3600e6, NOW)).toThrow("give a time after the start");
  });
});
