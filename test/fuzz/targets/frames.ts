// Frames of every link type, through the sink, the taps and all collections.
import assert from "node:assert/strict";
import { FrameFlag, LinkType } from "../../../src/capture/frame.ts";
import { convertToEthernet } from "../../../src/capture/link-types.ts";
import { COLLECTIONS } from "../../../src/features/catalogue.ts";
import { packet } from "../../support/ip.ts";
import { rig } from "../../support/rig.ts";
import { FRAMES, hex } from "../support/frames.ts";
import { checkServed, objectsNamed } from "../support/served.ts";
import { arrival, arriving, fencedFrame } from "../support/wire.ts";

const LINKS = [
  [LinkType.Ethernet, "020000000001 020000000002 0800"],
  [LinkType.Ethernet, "ffffffffffff 020000000002 0800", FrameFlag.DeclaresFcs],
  [LinkType.BsdLoopback, "02000000"],
  [LinkType.Ppp, "21"],
  [LinkType.PppWithDirection, "01 ff03 0021"],
  [LinkType.RawIp, ""],
  [LinkType.LinuxCooked, "0001 0001 0006 0200000000010000 0800"],
  [LinkType.LinuxCooked2, "0800 0000 00000001 0001 02 06 0200000000010000"],
  [LinkType.CiscoHdlc, "0f00 0800"],
  [LinkType.PppHdlc, "8f00 0800"],
  [LinkType.Pflog, "0502 0000 00000000"],
  [LinkType.Nflog, "0200002a 08000100 08000100 32000900"],
];
const TABLES = objectsNamed(/^(etherStats|host|matrix|protocolDist|addressMap|[na]l(Host|Matrix)|smon|captureBuffer)/);

async function start() {
  const probe = await rig({
    collect: COLLECTIONS,
    rules: { fcs: "auto", sliced: true },
    maxRows: 16,
    captureMemory: 1 << 14,
  });
  await probe.setRow("filter", 1, {
    ChannelIndex: 1,
    PktDataOffset: 20,
    PktData: [0, 0, 0, 0, 0],
    PktDataMask: [0, 0, 0, 0, 1],
    Status: "valid",
  });
  await probe.setRow("channel", 1, { IfIndex: 1, DataControl: "on", Status: "valid" });
  await probe.setRow("bufferControl", 1, { ChannelIndex: 1, FullAction: "wrapWhenFull", Status: "valid" });
  await probe.services.lldp.start();
  let count = 0;
  return {
    run(messages) {
      const frames = messages.map(arrival).map(({ bytes, length, choice, pause }) => {
        // No time passes here, so the pause serves as a fourth bit of the choice.
        const [linkType, , flags = FrameFlag.MayHaveFcs] = LINKS[(choice + (pause > 0 ? 8 : 0)) % LINKS.length];
        const frame = fencedFrame(bytes, { linkType, length, flags });
        assert(linkType === LinkType.Ethernet || convertToEthernet(frame));
        assert(frame.captured <= frame.length, "more is captured of a frame than there was");
        return frame;
      });
      probe.feed(frames);
      count += frames.length;
    },
    async finish() {
      assert.equal(await probe.get("etherStatsPkts.1"), count, "not every frame is counted once");
      await checkServed(probe, TABLES);
    },
  };
}

export default {
  files:
    /codec\/(layers|ethernet|switch-tags)|capture\/(link-types|pseudo-headers|slices)|engine\/(classifier|worker\/(decoded-record|frame-loop))/,
  shortRun: 800,
  inputsPerSession: 5000,
  seeds: () => [
    ...FRAMES.map((frame) => [arriving(frame)]),
    ...LINKS.map(([, header], choice) => [
      arriving(Buffer.concat([hex(header), packet()]), choice & 7, choice > 7 ? 2 : 0),
    ]),
  ],
  start,
};
