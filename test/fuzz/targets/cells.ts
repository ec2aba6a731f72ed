// The messages are whatever carries cells: records of ERF and SunATM, datagrams, and frames of a pseudowire.
import { FrameFlag, LinkType } from "../../../src/capture/frame.ts";
import { circuitOf, Oam, PayloadType } from "../../../src/codec/atm/cell.ts";
import { aal5Cells, managementCell, pseudowireFrame, withHec } from "../../../src/features/atm/demo/cells.ts";
import { connecting } from "../../../src/features/ppp/demo/ppp-frames.ts";
import { campusCells } from "../../support/atm.ts";
import { ALICE, CIRCUIT, loopback } from "../../support/ppp.ts";
import { rig } from "../../support/rig.ts";
import { hex } from "../support/frames.ts";
import { checkServed, objectsNamed } from "../support/served.ts";
import { arrival, arriving, fencedFrame, wait } from "../support/wire.ts";

const CARRIERS = [
  { linkType: LinkType.ErfCell },
  { linkType: LinkType.ErfAal5 },
  { linkType: LinkType.SunAtm },
  { linkType: LinkType.WireCells },
  { linkType: LinkType.Ethernet },
  { linkType: LinkType.ErfCell, flags: FrameFlag.SecondDirection },
  { linkType: LinkType.ErfCell, flags: FrameFlag.Damaged },
  { linkType: LinkType.ErfAal5, flags: FrameFlag.Damaged },
];
const TABLES = objectsNamed(/^(atm|rmonProbe(Atm|Circuit)|mediaIndependent|pppLink)/);
const CHECKED = circuitOf(1, 100);

function seeds() {
  const lcp = connecting(ALICE)[0].bytes;
  const pdus = [
    [CIRCUIT, lcp],
    [CIRCUIT, Buffer.concat([hex("fefe03cf 0021"), Buffer.alloc(60)])],
    [CHECKED, Buffer.alloc(60)],
    [5, hex("01000000")],
  ];
  const management = [Oam.Ais, Oam.Rdi].map((kind) => managementCell(CIRCUIT, PayloadType.EndToEndOam, kind));
  return [
    campusCells(30).map(([cell, direction]) => arriving(cell, 5 * direction)),
    [...management, managementCell(CIRCUIT, PayloadType.ResourceManagement, 1), loopback(true)[0]].map((cell) =>
      arriving(cell),
    ),
    ...pdus.flatMap(([circuit, payload]) => {
      const cells = aal5Cells(circuit, payload);
      return [
        cells.map((cell) => arriving(cell)),
        [arriving(Buffer.concat([cells[0].subarray(0, 4), ...cells.map((cell) => cell.subarray(4))]), 1)],
        [arriving(Buffer.concat([Buffer.of(0x80, circuit >> 16, circuit >> 8, circuit), payload]), 2)],
        [arriving(Buffer.concat(cells.map(withHec)), 3)],
        [arriving(pseudowireFrame(100, cells), 4)],
      ];
    }),
  ];
}

async function start() {
  const atm = { checkedCircuits: [CHECKED], pseudowire: { labels: [100, 200], hasControlWord: true } };
  const probe = await rig({ sourceCount: 0, atmCount: 1, maxRows: 16, atm });
  await probe.setRow("cdslAtmPvc", "1.1.8.35", { RowStatus: "createAndGo" });
  await probe.services.dsl.start();
  return {
    async run(messages) {
      const arrivals = messages.map(arrival);
      await wait(probe, Math.min(arrivals[0].pause, 1000));
      probe.feed(
        arrivals.map(({ bytes, length, choice }) => fencedFrame(bytes, { length, flags: 0, ...CARRIERS[choice] })),
      );
    },
    finish: () => checkServed(probe, TABLES),
  };
}

export default {
  files: /codec\/atm\/cell|atm\/worker\/(atm-link|cell-|reassembly)/,
  shortRun: 400,
  inputsPerSession: 1000,
  seeds,
  start,
};
