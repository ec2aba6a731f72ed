// The messages are Q.2931, each sent in the next SSCOP PDU; or whole SSCOP PDUs; or the VCI of a data cell.
import { tlvMutator } from "../../../fuzz/mutate-tlvs.ts";
import { FrameFlag, LinkType } from "../../../src/capture/frame.ts";
import { MessageType, RestartClass } from "../../../src/codec/atm/q2931.ts";
import { halfWords } from "../../../src/codec/frame-builder.ts";
import { aal5Cells, cell } from "../../../src/features/atm/demo/cells.ts";
import { signallingMessage } from "../../../src/features/atm/demo/signalling.ts";
import { party } from "../../support/atm.ts";
import { rig } from "../../support/rig.ts";
import { hex } from "../support/frames.ts";
import { checkServed, objectsNamed } from "../support/served.ts";
import { arrival, arriving, fencedFrame, wait } from "../support/wire.ts";

/** Above the bit for the direction. */
const [SSCOP, DATA] = [2, 4];
const TABLES = objectsNamed(/^(atm|rmonProbe(Atm|Circuit))/);

const signal = (type, fields = {}) =>
  arriving(signallingMessage({ type, reference: 1, ...fields }), Number(Boolean(fields.isReply)));

function seeds() {
  const { Setup, CallProceeding, Connect, Release, ReleaseComplete, Restart, AddParty, AddPartyAcknowledge } =
    MessageType;
  const parties = { calling: party(1), called: party(2) };
  const reply = { isReply: true, circuit: 40 };
  const call = (fields) => [
    signal(Setup, { ...parties, ...fields }),
    signal(CallProceeding, reply),
    signal(Connect, reply),
    arriving(Buffer.of(40), DATA, 2),
  ];
  const toE164 = hex("09 03 000002 05 80 000e 70800004 81313233 5e800002 108c");
  return [
    [...call({ isBestEffortOrAbr: true }), signal(Release), signal(ReleaseComplete, { isReply: true })],
    [
      ...call({ endpoint: 0 }),
      signal(AddParty, { called: party(3), endpoint: 1 }),
      signal(AddPartyAcknowledge, { isReply: true, endpoint: 1 }),
      signal(MessageType.DropParty, { endpoint: 1 }),
    ],
    ...[RestartClass.Circuit, RestartClass.Path, RestartClass.All].map((restartClass) => [
      ...call({}),
      signal(Restart, { reference: 0, circuit: 40, restartClass }),
    ]),
    [arriving(toE164), signal(Connect, { ...reply, reference: 2 })],
    ["01000000", "09030000014d800000 000000 c8000001", "09030000014d800000 000000 c8000001"].map((pdu) =>
      arriving(hex(pdu), SSCOP),
    ),
  ];
}

async function start() {
  const probe = await rig({ sourceCount: 0, atmCount: 1, maxRows: 6 });
  let sequence = 0;
  const sequenced = (message) => {
    const padding = -message.length & 3;
    return Buffer.concat([message, Buffer.alloc(padding), halfWords((padding << 14) | 0x800, sequence++)]);
  };
  return {
    async run(messages) {
      for (const { bytes, choice, pause } of messages.map(arrival)) {
        await wait(probe, pause);
        const cells = choice & DATA ? [cell(bytes[0] ?? 0)] : aal5Cells(5, choice & SSCOP ? bytes : sequenced(bytes));
        const flags = choice & 1 ? FrameFlag.SecondDirection : 0;
        probe.feed(cells.map((each) => fencedFrame(each, { linkType: LinkType.ErfCell, flags })));
      }
      await checkServed(probe, TABLES);
    },
  };
}

export default {
  files: /codec\/atm\/(sscop|q2931)|features\/atm\/(call-tracker|calls|circuit-owners)/,
  shortRun: 60,
  inputsPerSession: 100,
  seeds,
  mutate: tlvMutator({ start: 10, uncounted: 10, headerSize: 4, lengthBits: 16 }),
  start,
};
