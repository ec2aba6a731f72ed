import { expect, test } from "vitest";
import { DAY_US } from "../../../src/features/archive/store/tables.ts";
import { asker, flow, MIDNIGHT_US, openWriter, sorted, sumsOf } from "../../support/archive.ts";
import { scratchFolder } from "../../support/scratch.ts";

test("a host's sum joins what it did as a client, as a server and with itself, and has its latest name", async () => {
  const [a, b, c] = ["10.0.0.1", "10.0.0.2", "10.0.0.3"];
  const flows = [
    flow(MIDNIGHT_US, { client: a, clientName: "old", server: c, serverName: "printer" }),
    flow(MIDNIGHT_US + DAY_US, { client: a, server: a, clientOctets: 7, serverOctets: 0 }),
    flow(MIDNIGHT_US + 2 * DAY_US, { client: b, server: a, serverName: "new", isFirst: 0 }),
  ];
  const folder = scratchFolder();
  const { writer, add } = await openWriter(folder);
  await add({ flows: flows.slice(0, 2) });
  await writer.settle();
  await add({ flows: flows.slice(2) });
  await writer.close();
  const query = asker(folder);
  expect(sorted((await query("sums", { by: ["host"] })).rows)).toEqual(sumsOf(flows, ["host"]));
  expect((await query("sums", { by: ["host"], hasDetails: true })).rows).toEqual([
    { host: a, name: "new", packets: 9, octets: 2207, flows: 2, sentOctets: 1107, receivedOctets: 1100 },
    { host: b, name: null, packets: 3, octets: 1100, flows: 0, sentOctets: 100, receivedOctets: 1000 },
    { host: c, name: "printer", packets: 3, octets: 1100, flows: 1, sentOctets: 1000, receivedOctets: 100 },
  ]);
});
