import { setImmediate as nextTurn } from "node:timers/promises";
import fc from "fast-check";
import { describe, expect, onTestFinished, test, vi } from "vitest";
import { inSlices } from "../../src/clock/slices.ts";
import { VirtualClock } from "../../src/clock/virtual-clock.ts";
import { Samples } from "../../src/engine/dataset/samples.ts";
import { Encoder } from "../../src/outputs/metrics/remote-write/encoder.ts";
import { Outbox } from "../../src/outputs/metrics/remote-write/outbox.ts";
import { Receiver } from "../../src/outputs/metrics/remote-write/receiver.ts";
import { RemoteWriter } from "../../src/outputs/metrics/remote-write/remote-writer.ts";
import { asText } from "../../src/outputs/metrics/text-format.ts";
import { decodeWrite, fakeReceiver, parseMetrics } from "../support/prometheus.ts";

function familiesOf(entries) {
  const samples = new Samples();
  for (const [labels, value] of entries) samples.about(labels).add("x_total", "Help.", value);
  return [...samples.families.values()];
}

describe("the encoder", () => {
  const encoded = async (encoder, entries, time = 1) =>
    (await inSlices(encoder.encode(familiesOf(entries), time))).map(({ body }) => decodeWrite(body));

  // Whatever can be read back is also distinct, so no two series become one.
  const readBack = (label) =>
    label.replace(/\\u\{(\w+)\}/g, (_, hex) => String.fromCodePoint(Number.parseInt(hex, 16)));

  test("any text and number arrives whole and without control characters, alike in both formats", () =>
    fc.assert(
      fc.asyncProperty(
        fc.oneof(
          fc.string({ unit: "binary", minLength: 1 }),
          fc.string({ unit: fc.constantFrom(...'"\\\nn\r{},$&\0\x1b\x7f\x9b\u202e', "\\u{a}", "u{"), minLength: 1 }),
        ),
        fc.maxSafeInteger(),
        async (given, value) => {
          const entries = [[{ text: given }, value]];
          const time = 1_800_000_000_123;
          const { all } = parseMetrics(await inSlices(asText(familiesOf(entries))));
          const { text } = all[0].labels;
          expect(all).toEqual([{ name: "x_total", labels: { text }, value }]);
          expect(text).not.toMatch(/[\p{Cc}\p{Cf}]/u);
          expect(readBack(text)).toBe(given);
          expect(await encoded(new Encoder({ site: given }), entries, time)).toEqual([
            [{ labels: { __name__: "x_total", site: text, text }, value, time }],
          ]);
        },
      ),
    ));

  test("printable text arrives as it is", async () => {
    const text = 'Zürich 東京 "a\\b" \\u';
    expect((await encoded(new Encoder({}), [[{ text }, 1]]))[0][0].labels.text).toBe(text);
  });

  test("labels are sorted, none is empty or invalid, and a series' own win", async () => {
    const [[{ labels }]] = await encoded(new Encoder({ job: "j", ServerContext: "s", b: "common" }), [
      [{ z: "\ud800", b: 1, a: "" }, 1],
    ]);
    expect(Object.entries(labels).join(" ")).toBe("ServerContext,s __name__,x_total b,1 job,j z,\\u{d800}");
  });

  test("a series that leaves is marked as stale, once", async () => {
    const encoder = new Encoder({});
    const round = async (...hosts) =>
      (
        await encoded(
          encoder,
          hosts.map((host) => [{ host }, 5]),
        )
      )
        .flat()
        .map(({ labels, value }) => `${labels.host} ${value}`);
    expect(await round("a", "b")).toEqual(["a 5", "b 5"]);
    expect(await round("b")).toEqual(["b 5", "a stale"]);
    expect(await round("b")).toEqual(["b 5"]);
  });

  test("a request has at most 2,000 samples", async () => {
    const requests = await encoded(
      new Encoder({}),
      Array.from({ length: 4001 }, (_, host) => [{ host }, 1]),
    );
    expect(requests.map(({ length }) => length)).toEqual([2000, 2000, 1]);
  });
});

describe("the receiver", () => {
  async function outcomeOf(answer, timeoutMs = 20_000) {
    const { url } = await fakeReceiver(answer);
    return new Receiver({ url, timeoutMs, authorization: () => undefined }).send(Buffer.of(0));
  }

  test.each([
    [200, "accepted"],
    [204, "accepted"],
    [307, "rejected"],
    [400, "rejected"],
    [401, "rejected"],
    [429, "failed"],
    [500, "failed"],
    [503, "failed"],
  ])("status %i means %s", async (status, kind) => {
    expect(await outcomeOf((response) => response.writeHead(status).end())).toMatchObject({ kind });
  });

  test("passes on how long the server asks it to wait", async () => {
    expect(await outcomeOf((response) => response.writeHead(429, { "Retry-After": "7" }).end())).toMatchObject({
      retryAfterMs: 7000,
    });
  });

  test("gives up on a silent server, and on one that hangs up", async () => {
    expect(await outcomeOf(() => {}, 50)).toEqual({ kind: "failed", reason: "no answer in 0.05 s" });
    expect(await outcomeOf((response) => response.destroy())).toMatchObject({ kind: "failed" });
  });

  test("quotes only the start of an answer that never ends", async () => {
    const { reason } = await outcomeOf((response) => response.writeHead(422).write("x".repeat(100_000)));
    expect(reason).toBe(`status 422: ${"x".repeat(200)}`);
  });
});

describe("the outbox", () => {
  /** Requests are numbers, of 10 bytes and one sample each. */
  function outboxOf(capacity) {
    const clock = new VirtualClock();
    const server = { outcome: { kind: "accepted" }, tries: [], accepted: [], logged: [] };
    const send = async ([number]) => {
      server.tries.push(clock.now());
      if (server.outcome.kind === "accepted") server.accepted.push(number);
      return server.outcome;
    };
    const outbox = new Outbox({ name: "there", send, close() {} }, 10 * capacity, clock, (level, message) =>
      server.logged.push(`${level} ${message}`),
    );
    return Object.assign(server, {
      outbox,
      async add(number) {
        outbox.add([{ body: Buffer.alloc(10, number), samples: 1 }]);
        await nextTurn();
      },
      async wait(seconds) {
        const end = clock.now() + 1000 * seconds;
        while (clock.now() < end) {
          await clock.advanceTo(Math.min(clock.nextDeadline, end));
          await nextTurn();
        }
      },
      async metrics() {
        const samples = new Samples();
        outbox.report(samples);
        return parseMetrics(await inSlices(asText([...samples.families.values()])));
      },
    });
  }
  const FAILED = { kind: "failed", reason: "connection refused" };

  test("each sample is sent in order or counted as dropped, and the queue keeps to its limit", () =>
    fc.assert(
      fc.asyncProperty(
        fc.array(fc.constantFrom("accepted", "failed", "failed", "rejected"), { maxLength: 30 }),
        async (kinds) => {
          const server = outboxOf(3);
          for (const [number, kind] of [...kinds, "accepted", "accepted"].entries()) {
            server.outcome = { kind, reason: "why" };
            await server.add(number);
            await server.wait(15);
            expect((await server.metrics()).one("rmon_remote_write_queue_bytes")).toBeLessThanOrEqual(30);
          }
          const { one, by } = await server.metrics();
          const { queue_full, rejected } = by("rmon_remote_write_dropped_samples_total", "reason");
          expect(server.accepted).toEqual([...new Set(server.accepted)].sort((a, b) => a - b));
          expect(one("rmon_remote_write_sent_samples_total")).toBe(server.accepted.length);
          expect(server.accepted.length + queue_full + rejected).toBe(kinds.length + 2);
        },
      ),
      { numRuns: 40 },
    ));

  test("an hour's outage costs few tries and few lines, and the newest samples outlast it", async () => {
    const server = outboxOf(4);
    server.outcome = FAILED;
    for (let minute = 0; minute < 60; minute++) {
      await server.add(minute);
      await server.wait(60);
    }
    const gaps = server.tries.slice(1).map((time, i) => time - server.tries[i]);
    expect(gaps[0]).toBeLessThanOrEqual(500);
    expect(gaps.slice(6).filter((gap) => gap < 15_000 || gap > 30_000)).toEqual([]);
    server.outcome = { kind: "accepted" };
    await server.wait(30);
    expect(server.accepted).toEqual([56, 57, 58, 59]);
    expect(server.logged.length).toBeLessThanOrEqual(13);
    expect(server.logged[0]).toBe("warn remote write to there: connection refused; samples are queued until it works");
    expect(server.logged.at(-1)).toBe("info remote write to there: it works again");
  });

  test("a request that is under way is not dropped for a newer one", async () => {
    const server = outboxOf(2);
    await Promise.all([1, 2, 3, 4].map(server.add));
    expect(server.accepted).toEqual([1, 4]);
    expect((await server.metrics()).one("rmon_remote_write_dropped_samples_total", { reason: "queue_full" })).toBe(2);
  });

  test("it waits as long as the server asks, up to five minutes, but not at a stop", async () => {
    const server = outboxOf(4);
    server.outcome = { ...FAILED, retryAfterMs: 1e9 };
    await server.add(1);
    await server.wait(400);
    await server.outbox.flush();
    server.outbox.close();
    expect(server.tries).toEqual([0, 300_000, 400_000]);
    expect(server.logged.at(-1)).toContain("1 samples were not sent");
  });
});

test("samples keep even gaps where they can, and their order when the clock is set back", async () => {
  const server = await fakeReceiver();
  const clock = new VirtualClock();
  const logged = [];
  const settings = {
    url: server.url,
    authorization() {},
    timeoutMs: 20_000,
    intervalMs: 1000,
    queueBytes: 1e6,
    labels: {},
  };
  const writer = new RemoteWriter({ freshSnapshot: async () => familiesOf([[{}, 1]]) }, settings, clock, (_, line) =>
    logged.push(line),
  );
  vi.useFakeTimers({ toFake: ["Date"] });
  onTestFinished(() => vi.useRealTimers());
  writer.start();
  for (const timeOfDay of [50_000, 51_004, 49_000, 52_040]) {
    vi.setSystemTime(timeOfDay);
    await clock.advanceTo(clock.now() + 1000);
  }
  await writer.stop();
  expect(server.samples().map(({ time }) => time)).toEqual([50_000, 51_000, 52_040, 52_041]);
  expect(logged).toEqual([expect.stringContaining("the clock was set back")]);
});
