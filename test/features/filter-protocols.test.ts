import { expect, test } from "vitest";
import { IP, IP_TCP, IP_UDP, ipFrame } from "../support/ip.ts";
import { rig } from "../support/rig.ts";

test("a valid filter's protocols can be changed, and count from the next frame", async () => {
  const { setRow, set, feed, get } = await rig();
  await setRow("channel", 1, { IfIndex: 1, Status: "valid" });
  await setRow("filter", 1, { ChannelIndex: 1, Status: "valid" });
  await setRow("channel", 2, { IfIndex: 1, Status: "valid" });
  // The first octet of an IPv4 header without options.
  await setRow("filter", 2, { ChannelIndex: 2, PktData: [0x45], Status: "valid" });
  const newMatches = async (channel, settings) => {
    await setRow("filter", channel, settings);
    const before = await get(`channelMatches.${channel}`);
    feed([ipFrame({}), ipFrame({}), ipFrame({ protocol: 6 })]);
    return (await get(`channelMatches.${channel}`)) - before;
  };
  expect(await newMatches(1, { ProtocolDirLocalIndex: IP_UDP })).toBe(2);
  expect(await newMatches(1, { ProtocolDirLocalIndex: IP_TCP })).toBe(1);
  expect(await newMatches(1, { ProtocolDirLocalIndex: 0 })).toBe(3);
  expect(await newMatches(2, { ProtocolDirDataLocalIndex: IP })).toBe(3);
  expect(await newMatches(2, { ProtocolDirDataLocalIndex: 0 })).toBe(0);
  expect(await set({ "filterPktDataOffset.1": 1 })).toBe("InconsistentValue at 1");
});
