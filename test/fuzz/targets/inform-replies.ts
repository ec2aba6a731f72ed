// The messages are what the receiver of an inform sends back: datagrams of SNMPv2c, and drafts of SNMPv3.
import { formatBer, mutateBer, parseBer } from "../../../fuzz/mutate-ber.ts";
import { VirtualClock } from "../../../src/clock/virtual-clock.ts";
import { v2cInform } from "../../../src/snmp/notify/messages.ts";
import { V3Inform } from "../../../src/snmp/notify/v3-messages.ts";
import { Engine } from "../../../src/snmp/usm/engine.ts";
import { UserKeys } from "../../../src/snmp/usm/keys.ts";
import { readEnvelope } from "../../../src/snmp/usm/message.ts";
import { REPORT_OIDS } from "../../../src/snmp/usm/reports.ts";
import { BerReader } from "../../../src/snmp/wire/ber-reader.ts";
import { PduType } from "../../../src/snmp/wire/pdu.ts";
import { encodeRequest, pduWriter } from "../../support/manager.ts";
import { draft, ENGINE, partsOf, sealed, USERS } from "../support/usm.ts";

const ID = 7;
const NOTIFICATION = { oid: [1, 3, 6], ticks: 0, varbinds: [] };
const user = { name: Buffer.from(USERS[2].name), keys: new UserKeys(USERS[2]) };

const report = (name, reason) => draft(name, pduWriter(PduType.Report, [REPORT_OIDS[reason]], { id: ID }));

/** The probe picks a message's ID at random, and a reply must have it. */
function answering(message, reply) {
  const nodes = parseBer(reply);
  const { header } = partsOf(nodes);
  if (header.length === 0) return reply;
  [header[0]] = partsOf(parseBer(message)).header;
  return formatBer(nodes);
}

async function run(replies) {
  const clock = new VirtualClock();
  const v2c = v2cInform(Buffer.from("public"), ID, NOTIFICATION);
  const v3 = new V3Inform(clock, new Engine(clock, ENGINE.id, 1), user, ID, NOTIFICATION);
  let message = v3.message();
  for (const reply of replies) {
    v2c.hear(reply);
    v3.hear(sealed(answering(message, reply)));
    await clock.advanceTo(clock.now() + 5000);
    message = v3.message();
    // Whatever it has heard, the probe's next try is well formed.
    const fields = new BerReader(message).sequence();
    fields.integer32();
    readEnvelope(fields);
  }
}

export default {
  files: /snmp\/notify\/v3-messages/,
  shortRun: 120,
  seeds: () => [
    [encodeRequest(PduType.Response, [], { id: ID })],
    [
      report("", "unknownEngineIds"),
      report("secret", "notInTimeWindows"),
      draft("secret", pduWriter(PduType.Response, [], { id: ID })),
    ],
    [report("", "unknownEngineIds"), report("", "wrongDigests")],
  ],
  mutate: mutateBer,
  start: () => ({ run }),
};
