import { expect, test } from "vitest";
import { DEFAULTS } from "../../src/app/config/options.ts";
import { specsOf } from "../../src/app/config/source-specs.ts";
import { numberSources } from "../../src/app/state/source-numbers.ts";
import { jointLink } from "../../src/capture/live/joint-link.ts";
import { VIRTUAL_LINK } from "../../src/capture/source.ts";

const specs = (names, options = {}) =>
  specsOf(
    names.map((name) => ({ interface: name })),
    { ...DEFAULTS, ...options },
  );

test("a tap's ports may have spaces between them", () => {
  expect(specs(["eth1, eth2"])).toMatchObject([{ name: "eth1,eth2", ports: ["eth1", "eth2"] }]);
});

test.each([
  [["eth1,"], {}, /lacks an interface's name/],
  [["eth1,eth1"], {}, /eth1 is given twice/],
  [["eth1,eth2", "eth2"], {}, /eth2 is given twice/],
  [["a,b,c,d,e,f,g,h,i"], {}, /8 at most/],
  [["eth1,eth2"], { backend: "pcap" }, /leave --backend out.*-i eth1 -i eth2/],
])("%j with %j is refused", (names, options, message) => {
  expect(() => specs(names, options)).toThrow(message);
});

test("a tap keeps the ifIndex of its first port, in either order, and gives it back", () => {
  let known = {};
  const runs = [["a", "b", "c"], ["c", "b,a"], ["a,b"], ["b", "a"], ["a", "d,e"]].map((names) => {
    const numbered = numberSources(specs(names), known);
    known = numbered.known;
    return numbered.ifIndexes;
  });
  expect(runs).toEqual([[1, 2, 3], [3, 1], [1], [2, 1], [1, 4]]);
});

test.each([
  [["up", "up"], [1e9, 1e9], "up", 2e9],
  [["up", "down"], [1e9, 0], "up", 1e9],
  [["up", "up"], [1e9, 0], "up", 0],
  [["notPresent", "down"], [1e9, 1e9], "down", 0],
  [["notPresent", "notPresent"], [1e9, 1e9], "notPresent", 0],
])("ports that are %j at %j make a source that is %s at %d bit/s", (states, speeds, status, bitsPerSecond) => {
  const ports = states.map((each, i) => ({ ...VIRTUAL_LINK, name: `eth${i}`, status: each, bitsPerSecond: speeds[i] }));
  expect(jointLink(ports)).toMatchObject({ status, bitsPerSecond });
});
