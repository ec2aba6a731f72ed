// What is too little evidence, for a finding or for a confirmation.
import { describe, expect, test } from "vitest";
import { Code, Protocol } from "../../../src/codec/ppp.ts";
import { terminating } from "../../../src/features/ppp/demo/ppp-frames.ts";
import { bulk } from "./other-cases.ts";
import { address, advertisement, asked, authenticated, down, ipcp, online, rounds, up } from "./packets.ts";
import { keptAlive } from "./template-cases.ts";
import { byLink, byPvc, byTemplate, dialled, wire } from "./wire.ts";

const statusOf = (probe, attribute) => probe.checks().find((each) => each.attribute === attribute).status;
const turned = (script) => script.map((step) => (step.bytes ? (step.isFromSubscriber ? down : up)(step.bytes) : step));

async function underTemplate(settings, attribute, script) {
  const probe = await wire();
  await probe.intend(byTemplate(settings));
  await probe.play(script);
  return statusOf(probe, attribute);
}

test.each([
  ["at the start of the capture", [], "notSeen"],
  ["after discovery", dialled([]), "broken"],
  ["after a quiet time", [10_000], "broken"],
  ["after the link has ended", [...online(), ...terminating(up)], "broken"],
])("a request %s may be taken for the first, or not", async (_, before, status) => {
  const probe = await wire();
  await probe.play([...before, ...online({ mru: 1480 })]);
  await probe.intend(byLink({ pppLinkConfigInitialMRU: 1492 }, [1]));
  expect(statusOf(probe, "mru")).toBe(status);
});

test("the keepalives of an end that may be the subscriber confirm nothing", async () => {
  const echoes = keptAlive(4, 10_000);
  const statusAfter = (script) =>
    underTemplate({ cdtCommonKeepaliveInt: 10 }, "keepalive", [...bulk(up, 1, 0), ...script]);
  expect([await statusAfter(echoes), await statusAfter(turned(echoes))]).toEqual(["notSeen", "notSeen"]);
});

test("an address that may have been offered in a missed Nak does not confirm that any is accepted", async () => {
  const granted = asked(up, Protocol.Ipcp, 2, [address(3, "100.64.1.10")]);
  const blank = ipcp(up, Code.ConfigureRequest, 1, address(3, "0.0.0.0"));
  const statusAfter = (script) => underTemplate({ cdtPppIpcpAddrOption: "accept" }, "addressOption", dialled(script));
  expect(await statusAfter(granted)).toBe("notSeen");
  expect(await statusAfter([...authenticated(), blank, ...granted])).toBe("notSeen");
  expect(await statusAfter([...authenticated(), ...granted])).toBe("confirmed");
});

describe("router advertisements", () => {
  const sent = (count, pause, changes) => rounds(count, pause, () => advertisement(changes));
  const statusAfter = (settings, attribute, script) =>
    underTemplate(settings, attribute, dialled([...online(), ...script]));

  test.each([
    [0, 3, "notSeen"],
    [1, 3, "confirmed"],
    [0, 4, "broken"],
    [1, 4, "broken"],
  ])("%i as intended and %i of lifetime 0 are %s", async (usual, finals, status) => {
    const script = [...sent(usual, 1000), ...sent(finals, 3000, { lifetime: 0 })];
    expect(await statusAfter({ cdtIfIpv6NdRaLife: 1800 }, "raRouterLifetime", script)).toBe(status);
  });

  test("that come early, as the first ones do, do not confirm the greatest interval", async () => {
    const withMost = (script) => statusAfter({ cdtIfIpv6NdRaIntervalMax: 200 }, "raMaxInterval", script);
    expect(await withMost(sent(4, 16_000))).toBe("notSeen");
    expect(await withMost([...sent(4, 16_000), ...sent(1, 190_000)])).toBe("confirmed");
  });
});

describe("a peak rate of a cell every millisecond", () => {
  const doubled = (script) => script.map((step) => (step.bytes ? { ...step, isEachCellDoubled: true } : step));

  test.each([
    ["is not seen far below it", [...online(), ...bulk(down, 20, 100)], "notSeen"],
    ["is confirmed at it, in direction 1 too", turned([...online(), ...bulk(down, 20, 31)]), "confirmed"],
    ["is not seen if each cell comes twice", doubled([...online(), ...bulk(down, 20, 31)]), "notSeen"],
    ["is not broken by an end that may be the subscriber", bulk(down, 20, 15), "notSeen"],
    ["is broken by both ends in mid-session", [...bulk(down, 20, 15), ...bulk(up, 20, 15)], "broken"],
  ])("%s", async (_, script, status) => {
    const probe = await wire("circuit");
    await probe.intend(
      byPvc(
        {
          cdslVcClassQosType: "ubr",
          cdslVcClassUbrPCR: 424,
          cdslVcClassEncapsulation: "aal5mux",
          cdslVcClassMuxLinkType: "ppp",
        },
        [1],
      ),
    );
    await probe.play(script);
    expect(statusOf(probe, "peakRate")).toBe(status);
  });
});
