import { expect, test } from "vitest";
import { formatBer, parseBer } from "../../fuzz/mutate-ber.ts";
import { Session } from "../../src/manager/session.ts";
import { PduType } from "../../src/snmp/wire/pdu.ts";
import { Tag } from "../../src/snmp/wire/value.ts";
import { loopbackSocket } from "../support/udp.ts";

/** 1.3.6 = NULL */
const VARBIND = { tag: Tag.Sequence, contents: Buffer.from("06022b060500", "hex") };

test("a Response to SNMPv3's discovery, where a Report is due, fails the request", async () => {
  const agent = await loopbackSocket();
  agent.on("message", (request, { port, address }) => {
    const message = parseBer(request);
    const pdu = message[0].contents[3].contents[2];
    pdu.tag = PduType.Response;
    pdu.contents[3].contents = [VARBIND];
    agent.send(formatBer(message), port, address);
  });
  const target = { host: "127.0.0.1", port: agent.address().port, timeoutMs: 20_000, retries: 0 };
  const session = await Session.open({ ...target, credentials: { user: "guest" } });
  await expect(session.bulk([[1, 3]], 1).finally(() => session.close())).rejects.toThrow("does not fit the request");
});
