import { createSocket } from "node:dgram";
import { once } from "node:events";
import { expect, onTestFinished, test } from "vitest";
import { NO_SFLOW } from "../../src/features/sflow/sflow-settings.ts";
import { coldStart } from "../../src/features/system/system-mib.ts";
import { frame } from "../support/captures.ts";
import { rig } from "../support/rig.ts";
import { collector, decodeDatagram } from "../support/sflow.ts";
import { freePort, loopbackSocket } from "../support/udp.ts";

const sentTo = (socket, kind) => ({
  to: socket.address(),
  kind,
  community: Buffer.from("c"),
  timeoutMs: 5000,
  retries: 1,
});

test("an inform receiver that never answers holds a bounded number of sockets, and delays no trap", async () => {
  const [silent, alive] = [await loopbackSocket(), await loopbackSocket()];
  let traps = 0;
  alive.on("message", () => traps++);
  const warnings = [];
  const { services, protocolClock, get } = await rig({
    destinations: [sentTo(silent, "inform"), sentTo(alive, "trap")],
    maxNotifications: 1000,
    warn: (line) => warnings.push(line),
  });
  for (let sent = 50; sent <= 400; sent += 50) {
    for (let i = 0; i < 50; i++) services.notifier.raise(coldStart);
    await expect.poll(() => traps).toBe(sent);
  }
  expect(await get("rmonProbeNotifyFailed.0")).toBeGreaterThanOrEqual(400 - 128);
  await protocolClock.advanceTo(10_000);
  expect([await get("rmonProbeNotifyDelivered.0"), await get("rmonProbeNotifyFailed.0")]).toEqual([400, 400]);
  expect(warnings[0]).toContain(`cannot notify 127.0.0.1:${silent.address().port}`);
  expect(warnings.length).toBeLessThan(20);
});

test("an sFlow collector that has gone costs the other one no sample, and gets samples when it is back", async () => {
  const alive = await collector();
  const port = await freePort();
  const collectors = [{ address: "127.0.0.1", port }, alive.endpoint];
  const { features, protocolClock, feed } = await rig({
    sflow: { ...NO_SFLOW, collectors, rate: 1, intervalSeconds: 0 },
  });
  await features.start();
  const sendTen = async () => {
    feed(Array(10).fill(frame(1, 2)));
    await protocolClock.advanceTo(protocolClock.now() + 1000);
    await alive.drain();
  };
  for (const _ of [1, 2, 3]) await sendTen();
  const back = createSocket("udp4").bind(port, "127.0.0.1");
  onTestFinished(() => back.close());
  await once(back, "listening");
  const heard = once(back, "message");
  await sendTen();
  expect(alive.flows()).toHaveLength(40);
  expect(decodeDatagram((await heard)[0]).samples[0].sequence).toBe(31);
});
