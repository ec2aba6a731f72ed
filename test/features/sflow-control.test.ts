import fc from "fast-check";
import { describe, expect, test } from "vitest";
import { chooseAgentAddress } from "../../src/features/sflow/agent-address.ts";
import { NO_SFLOW } from "../../src/features/sflow/sflow-settings.ts";
import { rig } from "../support/rig.ts";
import { onPort, onVlan } from "../support/sflow.ts";

const claim = (index, timeout = 60, owner = "nms") => ({
  [`sFlowRcvrOwner.${index}`]: owner,
  [`sFlowRcvrTimeout.${index}`]: timeout,
});
const sampler = (column, index = onPort(1)) => `sFlowFs${column}.${index}`;

describe("a receiver", () => {
  test.each([
    ["an owner without a timeout", { "sFlowRcvrOwner.2": "nms" }, "InconsistentValue at 1"],
    ["a change before the claim", { "sFlowRcvrPort.2": 9 }, "InconsistentValue at 1"],
    ["a second owner", { "sFlowRcvrTimeout.1": 9, "sFlowRcvrOwner.1": "other" }, "InconsistentValue at 2"],
    ["an address of the wrong type", { "sFlowRcvrAddress.1": Array(16).fill(1) }, "InconsistentValue at 1"],
    ["a datagram version below 5", { "sFlowRcvrDatagramVersion.1": 4 }, "WrongValue at 1"],
    ["a datagram too small for a sample", { "sFlowRcvrMaximumDatagramSize.1": 100 }, "WrongValue at 1"],
    ["a negative timeout", { "sFlowRcvrTimeout.1": -1 }, "WrongValue at 1"],
    ["a row that is not there", claim(9), "NoCreation at 1"],
  ])("refuses %s", async (_, values, answer) => {
    const { set, walk } = await rig();
    await set(claim(1));
    expect(await set(values)).toBe(answer);
    expect(await walk("sFlowRcvrTimeout")).toMatchObject({ 1: 60, 2: 0 });
  });

  test("takes its address's type and the address in separate requests, and lowers a later version", async () => {
    const { set, get } = await rig();
    expect(await set({ ...claim(1), "sFlowRcvrAddressType.1": "ipv6", "sFlowRcvrDatagramVersion.1": 7 })).toBe(
      "NoError",
    );
    expect([await get("sFlowRcvrAddress.1"), await get("sFlowRcvrDatagramVersion.1")]).toEqual([Buffer.alloc(16), 5]);
    expect(await set({ "sFlowRcvrAddress.1": [...Array(15).fill(0), 1] })).toBe("NoError");
  });

  test.each([
    ["its owner is emptied", ({ set }) => set({ "sFlowRcvrOwner.1": "" })],
    ["its timeout is set to 0", ({ set }) => set({ "sFlowRcvrTimeout.1": 0 })],
    ["its time is up", ({ protocolClock }) => protocolClock.advanceTo(60_000)],
  ])("is reset with its samplers and pollers when %s", async (_, release) => {
    const probe = await rig();
    const columns = ["RcvrOwner", "RcvrTimeout", "RcvrPort", "FsReceiver", "FsPacketSamplingRate", "CpInterval"];
    const all = () => Promise.all(columns.map((column) => probe.walk(`sFlow${column}`)));
    const atFirst = await all();
    const answer = await probe.set({
      [sampler("Receiver")]: 1,
      [sampler("PacketSamplingRate")]: 10,
      [sampler("Receiver", onVlan(7))]: 1,
      [`sFlowCpReceiver.${onPort(0)}`]: 1,
      [`sFlowCpInterval.${onPort(0)}`]: 5,
      "sFlowRcvrPort.1": 9,
      ...claim(1),
    });
    expect(answer).toBe("NoError");
    expect(await probe.walk("sFlowFsReceiver")).toMatchObject({ [onPort(1)]: 1, [onPort(1, 2)]: 0, [onVlan(7)]: 1 });
    await release(probe);
    expect(await all()).toEqual(atFirst);
  });

  test("of the command line never expires, and cannot be taken away", async () => {
    const collectors = [{ address: "::1", port: 9 }];
    const { set, get, protocolClock } = await rig({ sflow: { ...NO_SFLOW, collectors, intervalSeconds: 0 } });
    expect(await set({ "sFlowRcvrOwner.1": "" })).toBe("InconsistentValue at 1");
    await protocolClock.advanceTo(2 ** 32 * 1000);
    expect([await get("sFlowRcvrAddressType.1"), await get(sampler("PacketSamplingRate"))]).toEqual([2, 1000]);
  });
});

test("claims, renewals, releases and time agree with a model", async () => {
  const [receiver, row] = [fc.integer({ min: 1, max: 2 }), fc.constantFrom(onPort(0), onPort(1, 2), onVlan(5))];
  const step = fc.oneof(
    fc.record({ claim: receiver, seconds: fc.integer({ min: 1, max: 9 }) }),
    fc.record({ release: receiver }),
    fc.record({ row, take: fc.nat(2) }),
    fc.record({ row, take: receiver }),
    fc.record({ wait: fc.nat(4) }),
  );
  const run = async (steps) => {
    const { set, get, protocolClock } = await rig({ collect: [] });
    const left = { 1: 0, 2: 0 };
    const holders = { [onPort(0)]: 0, [onPort(1, 2)]: 0, [onVlan(5)]: 0 };
    for (const each of steps) {
      if (each.claim) {
        expect(await set(claim(each.claim, each.seconds))).toBe("NoError");
        left[each.claim] = each.seconds;
      } else if (each.release) {
        expect(await set({ [`sFlowRcvrOwner.${each.release}`]: "" })).toBe("NoError");
        left[each.release] = 0;
      } else if (each.row) {
        const isAllowed = each.take === 0 || (left[each.take] > 0 && [0, each.take].includes(holders[each.row]));
        const answer = await set({ [sampler("Receiver", each.row)]: each.take });
        expect(answer).toBe(isAllowed ? "NoError" : "InconsistentValue at 1");
        if (isAllowed) holders[each.row] = each.take;
      } else {
        await protocolClock.advanceTo(protocolClock.now() + 1000 * each.wait);
        for (const index of [1, 2]) left[index] = Math.max(left[index] - each.wait, 0);
      }
      for (const index of [1, 2]) expect(await get(`sFlowRcvrTimeout.${index}`)).toBe(left[index]);
      for (const index of Object.keys(holders)) {
        if (!left[holders[index]]) holders[index] = 0;
        expect(await get(sampler("Receiver", index))).toBe(holders[index]);
      }
    }
  };
  await fc.assert(fc.asyncProperty(fc.array(step, { minLength: 15, maxLength: 25 }), run), { numRuns: 15 });
});

test("a sampler's header size is brought within bounds, and receiver 0 resets the row", async () => {
  const { set, get } = await rig();
  await set({ ...claim(1), [sampler("Receiver")]: 1, [sampler("MaximumHeaderSize")]: 99_999 });
  expect(await get(sampler("MaximumHeaderSize"))).toBe(1024);
  await set({ [sampler("Receiver")]: 0 });
  expect(await get(sampler("MaximumHeaderSize"))).toBe(128);
});

test("rows for VLANs exist from 1 to 4094, and those in use have a limit", async () => {
  const { set, get } = await rig({ maxControlRows: 2 });
  const take = (vlan) => set({ ...claim(1), [sampler("Receiver", onVlan(vlan))]: 1 });
  const answers = [await take(0), await take(4095), await take(1), await take(4094), await take(2)];
  expect(answers).toEqual(["NoCreation at 3", "NoCreation at 3", "NoError", "NoError", "ResourceUnavailable at 3"]);
  expect(await get("rmonProbeAgentRefusedRows.0")).toBe(1);
});

test("the agent address is the first that answers and is not loopback", () => {
  const choose = (...addresses) => chooseAgentAddress(addresses.map((address) => ({ address, port: 161 })));
  expect(choose("127.0.0.1", "fe80::1%eth0", "192.0.2.5", "192.0.2.6")).toBe("192.0.2.5");
  expect(choose("::1")).toBe("::1");
});
