// The messages are datagrams of SNMPv1 and SNMPv2c.
import { mutateBer } from "../../../fuzz/mutate-ber.ts";
import { COLLECTIONS } from "../../../src/features/catalogue.ts";
import { communityMessage } from "../../../src/snmp/wire/community-message.ts";
import { rig } from "../../support/rig.ts";
import { FRAMES } from "../support/frames.ts";
import { ask, checkCommunityReply, PDUS } from "../support/requests.ts";

const SENDERS = [
  [0, "private"],
  [1, "private"],
  [1, "public"],
];

async function start() {
  const probe = await rig({ collect: COLLECTIONS, maxRows: 100 });
  probe.feed(FRAMES);
  return {
    async run(datagrams) {
      for (const datagram of datagrams) {
        const reply = await ask(probe, datagram);
        if (reply) checkCommunityReply(reply);
      }
    },
  };
}

export default {
  files: /snmp\/(wire\/(ber-reader|pdu)|agent\/(agent|community-security|responder))/,
  shortRun: 400,
  inputsPerSession: 3000,
  seeds: () =>
    SENDERS.flatMap(([version, name]) =>
      PDUS.map((pdu) => [Buffer.from(communityMessage(version, Buffer.from(name), pdu))]),
    ),
  mutate: mutateBer,
  start,
};
