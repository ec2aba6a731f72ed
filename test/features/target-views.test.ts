import { expect, test } from "vitest";
import { linkUp } from "../../src/features/interfaces/interfaces-mib.ts";
import { coldStart } from "../../src/features/system/system-mib.ts";
import { oid } from "../../src/snmp/wire/oid.ts";
import { oidOf } from "../support/manager.ts";
import { rig } from "../support/rig.ts";
import { loopbackSocket } from "../support/udp.ts";

const VIEWS = {
  noLinkUp: { include: [[1]], exclude: [linkUp.oid] },
  noStatus: { include: [[1]], exclude: [oidOf("ifOperStatus")] },
};
const network = (first) => [{ octets: Uint8Array.of(first, 0, 0, 0), prefixLength: 8 }];

// RFC 3413, section 3.3: the notification's name and all its varbinds must be in the view.
test.each([
  ["has the default view", [{}], true],
  ["is not one of the probe's", [], true],
  ["has a view without the notification", [{ view: "noLinkUp" }], false],
  ["has a view without one of its objects", [{ view: "noStatus" }], false],
  ["has such a view, and is for another network", [{ view: "noLinkUp", from: network(10) }], false],
  ["has such a view only for another network", [{ view: "noLinkUp", from: network(10) }, { from: network(127) }], true],
  [
    "has such a view for the receiver's network",
    [{ from: network(10) }, { view: "noLinkUp", from: network(127) }],
    false,
  ],
])("linkUp to v1 and v2c targets whose community %s", async (_, entries, isSent) => {
  const communities = [
    { name: "private", access: "write" },
    ...entries.map((entry) => ({ name: "noc", access: "read", ...entry })),
  ];
  const { setRow, get, services } = await rig({ access: { communities, views: VIEWS } });
  const socket = await loopbackSocket();
  const { port } = socket.address();
  const go = { RowStatus: "createAndGo" };
  for (const MPModel of [0, 1]) {
    const name = 97 + MPModel;
    const security = { SecurityModel: MPModel + 1, SecurityName: "noc", SecurityLevel: "noAuthNoPriv" };
    await setRow("snmpTargetParams", name, { MPModel, ...security, ...go });
    const transport = { TDomain: oid("1.3.6.1.6.1.1"), TAddress: [127, 0, 0, 1, port >> 8, port & 0xff] };
    await setRow("snmpTargetAddr", name, { ...transport, TagList: "t", Params: [name], ...go });
  }
  await setRow("snmpNotify", 97, { Tag: "t", ...go });
  const datagrams = [];
  socket.on("message", (datagram) => datagrams.push(datagram));
  services.notifier.raise(linkUp, { index: [1] });
  services.notifier.raise(coldStart);
  const expected = isSent ? 4 : 2;
  await expect
    .poll(async () => [datagrams.length, await get("rmonProbeNotifyDelivered.0")])
    .toEqual([expected, expected]);
  // Of the two, only linkUp has an object of ifEntry, 1.3.6.1.2.1.2.2.1.
  expect(datagrams.filter((datagram) => datagram.includes("2b06010201020201", "hex")).length).toBe(expected - 2);
});
