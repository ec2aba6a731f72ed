import { once } from "node:events";
import { expect, test } from "vitest";
import { COLLECTIONS } from "../../src/features/catalogue.ts";
import { childOf, IP, IP_TCP, IP_UDP, ipFrame, ipIndex } from "../support/ip.ts";
import { rig } from "../support/rig.ts";
import { loopbackSocket } from "../support/udp.ts";

const IP_ROW = "8.1.0.0.1.0.0.8.0.2.0.0";
const ARP_ROW = "8.1.0.0.1.0.0.8.6.2.0.0";
const udpRow = (port) => `16.1.0.0.1.0.0.8.0.0.0.0.17.0.0.${port >> 8}.${port & 0xff}.4.0.0.0.0`;

test("a manager adds a port, and gets a new local index after removing it", async () => {
  const { feed, get, set, setRow, walk, dataClock } = await rig({ collect: COLLECTIONS });
  const game = childOf(IP_UDP, 27_015);
  const counted = async () => [
    await get(`protocolDistStatsPkts.1.${game}`),
    await get(`alHostOutPkts.1.0.${ipIndex(4, 1)}.${game}`),
  ];
  await dataClock.advanceTo(1000);
  await setRow("protocolDir", udpRow(27_015), { Descr: "game", Status: "createAndGo" });
  feed([ipFrame({ ports: [40_000, 27_015] })]);
  expect([await counted(), await get("protocolDirLastChange.0")]).toEqual([[1, 1], 100]);

  await set({ [`protocolDirStatus.${udpRow(27_015)}`]: "notInService" });
  expect(await counted()).toEqual(["NoSuchInstance", "NoSuchInstance"]);
  expect(await get(`protocolDirLocalIndex.${udpRow(27_015)}`)).toBe(game);
  await set({ [`protocolDirStatus.${udpRow(27_015)}`]: "destroy" });
  await setRow("protocolDir", udpRow(27_015), { Status: "createAndGo" });
  const indexes = Object.values(await walk("protocolDirLocalIndex"));
  expect([indexes.includes(game), new Set(indexes).size]).toEqual([false, indexes.length]);
});

test.each([
  [
    "a child of what is not extensible",
    "protocolDirStatus.12.1.0.0.1.0.0.8.6.0.0.0.1.3.0.0.0",
    "createAndGo",
    "InconsistentName",
  ],
  [
    "a base layer without the wildcard",
    "protocolDirStatus.8.0.0.0.1.0.0.8.0.2.0.0",
    "createAndWait",
    "InconsistentName",
  ],
  ["parameters", "protocolDirStatus.8.1.0.0.1.0.0.8.0.2.0.1", "createAndGo", "InconsistentName"],
  ["removing IPv4", `protocolDirStatus.${IP_ROW}`, "destroy", "InconsistentValue"],
  ["hosts for ARP", `protocolDirHostConfig.${ARP_ROW}`, "supportedOn", "InconsistentValue"],
  ["calling IPv4 unsupported", `protocolDirHostConfig.${IP_ROW}`, "notSupported", "InconsistentValue"],
])("the directory refuses %s", async (_, name, value, status) => {
  expect(await (await rig()).set({ [name]: value })).toBe(`${status} at 1`);
});

test("turning a protocol off for some tables empties those, and leaves the others", async () => {
  const { feed, set, walk } = await rig({ collect: COLLECTIONS });
  const sizes = () =>
    Promise.all(
      ["nlHostInPkts", "alHostInPkts", "nlMatrixSDPkts", "alMatrixSDPkts", "addressMapLastChange"].map(
        async (column) => Object.keys(await walk(column)).length,
      ),
    );
  feed([ipFrame()]);
  expect(await sizes()).toEqual([2, 6, 1, 3, 1]);
  await set({
    [`protocolDirHostConfig.${IP_ROW}`]: "supportedOff",
    [`protocolDirMatrixConfig.${udpRow(53)}`]: "supportedOff",
  });
  feed([ipFrame()]);
  expect(await sizes()).toEqual([0, 0, 1, 2, 1]);
  await set({
    [`protocolDirHostConfig.${IP_ROW}`]: "supportedOn",
    [`protocolDirAddressMapConfig.${IP_ROW}`]: "supportedOff",
  });
  feed([ipFrame()]);
  expect([await sizes(), await walk("nlHostOutPkts.1.0")]).toEqual([
    [2, 6, 1, 2, 0],
    { [ipIndex(4, 1)]: 1, [ipIndex(4, 2)]: 0 },
  ]);
});

test("a protocol is terminal while none of its children counts in the matrix", async () => {
  const { services, setRow } = await rig();
  const IP_SCTP = 7;
  const child = (port) => udpRow(port).replace(".17.", ".132.");
  const isTerminal = () => services.directory.isTerminal(IP_SCTP);
  const seen = [];
  for (const port of [2905, 3868, 36_412, 38_412]) {
    await setRow("protocolDir", child(port), { MatrixConfig: "supportedOff" });
    seen.push(isTerminal());
  }
  await setRow("protocolDir", child(9), { Status: "createAndGo" });
  expect([...seen, isTerminal()]).toEqual([false, false, false, true, false]);
});

test("a filter counts its offset from the start of a protocol, whatever lies in front of that", async () => {
  const { feed, walk, setRow } = await rig();
  const filters = [
    { ProtocolDirDataLocalIndex: IP, PktDataOffset: 12, PktData: [10, 0, 0, 7] },
    { ProtocolDirDataLocalIndex: childOf(IP_TCP, 80), PktData: "GET" },
    { ProtocolDirDataLocalIndex: IP, ProtocolDirLocalIndex: IP_UDP, PktDataOffset: 15, PktData: [7] },
    { ProtocolDirLocalIndex: 999 },
  ];
  for (const [i, filter] of filters.entries()) {
    await setRow("channel", i + 1, { IfIndex: 1, Status: 1 });
    await setRow("filter", i + 1, { ChannelIndex: i + 1, ...filter, Status: 1 });
  }
  const web = { protocol: 6, ports: [50_000, 80], data: Buffer.from("GET /") };
  feed([
    ipFrame({ from: 7 }),
    ipFrame({ from: 7, tags: [{ tci: 5 }], ...web }),
    ipFrame(web),
    ipFrame({ from: 7, version: 6 }),
  ]);
  expect(await walk("channelMatches")).toEqual({ 1: 2, 2: 2, 3: 1, 4: 0 });
});

async function userHistoryRig() {
  const probe = await rig();
  expect(
    await probe.set({
      "usrHistoryObjectVariable.1.1": "etherStatsPkts.1",
      "usrHistoryObjectSampleType.1.1": "deltaValue",
      "usrHistoryObjectVariable.1.2": "addressMapMaxDesiredEntries.0",
      "usrHistoryControlObjects.1": 3,
      "usrHistoryControlInterval.1": 10,
      "usrHistoryControlBucketsRequested.1": 2,
      "usrHistoryControlStatus.1": "createAndGo",
    }),
  ).toBe("NoError");
  return probe;
}

test("a user history keeps its last buckets of changes, negative values and gaps", async () => {
  const { feed, walk, dataClock } = await userHistoryRig();
  for (const frames of [1, 2, 3]) {
    await dataClock.advanceTo(frames * 10_000 - 5000);
    feed(Array(frames).fill(ipFrame()));
  }
  await dataClock.advanceTo(30_000);
  expect(await walk("usrHistoryAbsValue.1")).toEqual({ 2.1: 2, 2.2: 1, 2.3: 0, 3.1: 3, 3.2: 1, 3.3: 0 });
  expect(await walk("usrHistoryValStatus.1.3")).toEqual({ 1: 2, 2: 3, 3: 1 });
  expect(await walk("usrHistoryIntervalStart.1.3")).toEqual({ 1: 2000, 2: 2000, 3: 2000 });
});

test("a user history's objects change only while it rests, and go with it", async () => {
  const { set, walk, setRow } = await userHistoryRig();
  expect(await set({ "usrHistoryObjectVariable.1.3": "sysUpTime.0" })).toBe("InconsistentValue at 1");
  await setRow("usrHistoryControl", 1, { Status: "notInService" });
  expect(await set({ "usrHistoryObjectVariable.1.4": "sysUpTime.0" })).toBe("InconsistentName at 1");
  expect(await set({ "usrHistoryObjectVariable.1.3": "sysDescr.0" })).toBe("WrongValue at 1");
  await setRow("usrHistoryControl", 1, { Objects: 1 });
  await setRow("usrHistoryControl", 1, { Objects: 2 });
  expect(await walk("usrHistoryObjectVariable")).toEqual({ 1.1: "etherStatsPkts.1", 1.2: "0.0" });
  await setRow("usrHistoryControl", 1, { Status: "destroy" });
  await setRow("usrHistoryControl", 1, { Objects: 1, Status: "createAndWait" });
  expect(await walk("usrHistoryObjectVariable")).toEqual({ 1.1: "0.0" });
});

test("a request cannot both set an object and cut it off, in either order", async () => {
  const { set, setRow } = await userHistoryRig();
  await setRow("usrHistoryControl", 1, { Status: "notInService" });
  const [cut, variable] = [
    ["usrHistoryControlObjects.1", 1],
    ["usrHistoryObjectVariable.1.3", "sysUpTime.0"],
  ];
  expect([await set([variable, cut]), await set([cut, variable])]).toEqual([
    "InconsistentName at 1",
    "InconsistentName at 2",
  ]);
});

test("an event's trap goes to the destinations with its community", async () => {
  const { feed, setRow, get } = await rig();
  const socket = await loopbackSocket();
  const { port } = socket.address();
  for (const [i, Community] of ["other", "watch"].entries()) {
    await setRow("trapDest", i + 1, { Community, Address: [127, 0, 0, 1, port >> 8, port], Status: "createAndGo" });
  }
  await setRow("event", 1, { Type: "snmptrap", Community: "watch", Status: 1 });
  await setRow("channel", 1, { IfIndex: 1, AcceptType: "acceptFailed", DataControl: "on", EventIndex: 1, Status: 1 });
  feed([ipFrame()]);
  const [datagram] = await once(socket, "message");
  expect(datagram.includes("watch")).toBe(true);
  await expect.poll(() => get("rmonProbeNotifyDelivered.0")).toBe(1);
});
