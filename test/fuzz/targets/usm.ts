// The messages are drafts of SNMPv3 requests.
import assert from "node:assert/strict";
import { mutateBer } from "../../../fuzz/mutate-ber.ts";
import { VirtualClock } from "../../../src/clock/virtual-clock.ts";
import { Level } from "../../../src/snmp/usm/algorithms.ts";
import { Engine } from "../../../src/snmp/usm/engine.ts";
import * as usm from "../../../src/snmp/usm/message.ts";
import { BerReader } from "../../../src/snmp/wire/ber-reader.ts";
import { rig } from "../../support/rig.ts";
import { ask, checkPdu, PDUS } from "../support/requests.ts";
import { draft, ENGINE, keysOf, sealed, USERS } from "../support/usm.ts";

function envelopeOf(datagram) {
  const message = new BerReader(datagram).sequence();
  message.integer32();
  return usm.readEnvelope(message);
}

function checkReply(request, reply) {
  const [asked, answered] = [envelopeOf(request), envelopeOf(reply)];
  assert(reply.length <= asked.maxSize, "a reply is larger than its receiver takes");
  assert(answered.id === asked.id && answered.level <= asked.level, "a reply does not match its request");
  const parameters = usm.readSecurityParameters(answered);
  const { signer, cipher } = keysOf(parameters.userName);
  if (answered.level !== Level.NoAuthNoPriv) {
    assert(usm.isAuthentic(reply, parameters, signer), "a reply is wrongly signed");
    const { mac } = usm.readSecurityParameters(asked);
    const unsigned = Buffer.from(request).fill(
      0,
      mac.byteOffset - request.byteOffset,
      mac.byteOffset - request.byteOffset + mac.length,
    );
    assert(signer.sign(unsigned).equals(mac), "a forged request gets a signed reply");
  }
  const isHidden = answered.level === Level.AuthPriv;
  checkPdu((isHidden ? usm.decryptScopedPdu(answered, parameters, cipher) : usm.readScopedPdu(answered.data)).pdu);
}

async function start() {
  const engine = new Engine(new VirtualClock(), ENGINE.id, ENGINE.boots);
  const probe = await rig({ engine, access: { versions: ["v3"], users: USERS }, maxRows: 100 });
  return {
    async run(drafts) {
      for (const request of drafts.map(sealed)) {
        const reply = await ask(probe, request);
        if (reply) checkReply(request, reply);
      }
    },
  };
}

export default {
  files: /snmp\/(usm\/message|agent\/user-security)/,
  shortRun: 300,
  inputsPerSession: 3000,
  seeds: () => USERS.flatMap(({ name }) => PDUS.map((pdu) => [draft(name, pdu)])),
  mutate: mutateBer,
  start,
};
