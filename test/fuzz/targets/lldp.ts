// The messages are LLDPDUs.
import assert from "node:assert/strict";
import { tlvMutator } from "../../../fuzz/mutate-tlvs.ts";
import { decodeLldpdu } from "../../../src/codec/lldp.ts";
import { lldpFrame } from "../../../src/codec/lldp-encoder.ts";
import { station } from "../../support/captures.ts";
import { END, lldp, mandatory, OPTIONAL_TLVS, tlv } from "../../support/lldp.ts";
import { rig } from "../../support/rig.ts";
import { checkServed, objectsNamed } from "../support/served.ts";
import { arrival, arriving, fencedFrame, wait } from "../support/wire.ts";

const TABLES = objectsNamed(/^(lldp(Rem|Stats)|rmonProbeLldp)/);
const HEADER = lldp([]).subarray(0, 14);

const pdu = (chassis, options, ...optional) =>
  arriving(Buffer.concat([...mandatory(chassis, options), ...optional, END]));

function checkRoundTrip(bytes) {
  const { advertisement, timeToLive } = decodeLldpdu(bytes) ?? {};
  if (!advertisement) return;
  const again = decodeLldpdu(lldpFrame(station(1), advertisement, timeToLive).subarray(HEADER.length));
  assert.deepEqual(again?.advertisement, advertisement, "an advertisement changes when it is sent and read again");
}

async function start() {
  const probe = await rig({ collect: [] });
  await probe.services.lldp.start();
  await probe.set({ "lldpPortConfigNotificationEnable.1": "true" });
  return {
    async run(messages) {
      for (const { bytes, length, pause } of messages.map(arrival)) {
        checkRoundTrip(bytes);
        await wait(probe, pause);
        const frame = Buffer.concat([HEADER, bytes]);
        probe.feed([fencedFrame(frame, { length: HEADER.length + length })]);
      }
      await checkServed(probe, TABLES);
      // Most neighbours expire, which keeps the next walk short.
      await wait(probe, 130_000);
    },
  };
}

export default {
  files: /codec\/lldp|features\/lldp\/(lldp-analyser|neighbours|remote-tables)/,
  shortRun: 100,
  inputsPerSession: 100,
  seeds: () => [
    [pdu(1, {}, ...OPTIONAL_TLVS)],
    [pdu(1, {}, ...OPTIONAL_TLVS), pdu(1, {}, tlv(5, "renamed")), pdu(2, { ttl: 1 }), pdu(1, { ttl: 0 })],
    ...OPTIONAL_TLVS.map((each) => [pdu(1, {}, each)]),
    [pdu(1, {}, ...Array(65).fill(tlv(127, [0, 0, 1, 1])))],
  ],
  mutate: tlvMutator({ start: 1, headerSize: 2, lengthBits: 9 }),
  start,
};
