import { readFileSync, statSync } from "node:fs";
import { join } from "node:path";
import fc from "fast-check";
import { expect, test } from "vitest";
import { pcapHeader } from "../../src/codec/pcap-writer.ts";
import { pcapngInterface, pcapngPacket, pcapngSection, pcapngStatistics } from "../../src/codec/pcapng-writer.ts";
import { runClient, startClient } from "../manager/client-process.ts";
import { build, fragments, shapes } from "../manager/mixed-frames.ts";
import { frame, records, START } from "../support/captures.ts";
import { COMMAND, startProbe } from "../support/command.ts";
import { scratchFile, scratchFolder } from "../support/scratch.ts";
import { execute, snmpTools } from "../support/snmp-tools.ts";
import { describeWith } from "../support/suite.ts";

async function tshark(path, fields, ...options) {
  const printing = ["-oframe.generate_md5_hash:TRUE", "-Tfields", ...fields.map((field) => `-e${field}`)];
  const { status, stdout, stderr } = await execute(["tshark", "-n", "-r", path, ...printing, ...options]);
  expect(status, stderr).toBe(0);
  return stdout.split("\n").filter(Boolean);
}

/** For each display filter, the fields of its frames. One start of tshark, which counts them in a slot for each frame. */
async function picked(frames, fields, filters) {
  const packets = frames.map((octets, i) => pcapngPacket(octets, START + (i > 0 ? i + 0.5 : 0) * 1e6));
  const path = scratchFile(Buffer.concat([pcapngSection(), pcapngInterface({ name: "all" }), ...packets]));
  const options = ["-oip.defragment:FALSE", "-oipv6.defragment:FALSE", `-zio,stat,1,${filters.join(",")}`];
  const lines = await tshark(path, fields, ...options);
  const slots = lines.filter((line) => /^\| *\d+ <>/.test(line)).map((line) => line.split("|").slice(2));
  expect(slots.length).toBe(frames.length);
  return filters.map((_, column) => lines.slice(0, frames.length).filter((_, i) => Number(slots[i][2 * column]) > 0));
}

async function pipedProbe() {
  const probe = await startProbe(["-r", "-", "--fcs", "absent", "--http", "off"]);
  await probe.feed(pcapHeader());
  const snmp = snmpTools(probe);
  const rows = async () => [...(await snmp.walkAll("filter")), ...(await snmp.walkAll("capture"))];
  return { probe, snmp, rows, capture: ["capture", `127.0.0.1:${probe.port}`, "-c", "private"] };
}

const capturing = (client) => expect.poll(() => client.stderr).toContain("capturing on");

describeWith(["tshark", "snmp"], "the capture command", () => {
  test("tshark finds exactly the frames that its own display filter picks from the traffic", async () => {
    const port = (number) => `(udp.port == ${number} || tcp.port == ${number})`;
    const cases = [
      ["--mac 02:00:00:00:00:03", "eth.addr == 02:00:00:00:00:03"],
      [
        "--vlan 7 --ether-type 88b5",
        "(vlan.id == 7 || ieee8021ad.id == 7 || ieee8021ad.svid == 7 || ieee8021ad.cvid == 7) && (vlan.etype == 0x88b5 || ieee8021ah.etype == 0x88b5)",
      ],
      ["--ip 10.0.1.0/24,2001:db8::2", "ip.addr == 10.0.1.0/24 || ipv6.addr == 2001:db8::2"],
      ["--port 53", `${port(53)} || ip.id == 53 || ipv6.fraghdr.ident == 53`],
      ["--ip 10.0.0.1 --port 80", `ip.addr == 10.0.0.1 && (${port(80)} || ip.id == 80)`],
    ];
    // Wireshark sees no LLC beneath an 802.1ad tag.
    const mixed = fc
      .sample(shapes, 400)
      .filter(({ wrapper, tags }) => wrapper !== "snap" || tags.at(-1)?.tpid !== 0x88a8);
    const split = [4, 6].flatMap((version) => [53, 80].flatMap((id) => fragments({ version, id, ports: [9, id] })));
    const traffic = [...mixed.map(build), ...split, frame(3, 1, 9000)];
    const { probe, snmp, rows, capture } = await pipedProbe();
    const folder = scratchFolder();
    const clients = cases.map(([flags], i) =>
      startClient([...capture, ...flags.split(" "), "-w", join(folder, `${i}`)]),
    );
    for (const client of clients) await capturing(client);
    await probe.feed(records(traffic));
    await expect.poll(() => snmp.get("etherStatsPkts.1")).toBe(traffic.length);
    const fields = ["frame.len", "frame.md5_hash"];
    const allExpected = await picked(
      traffic,
      fields,
      cases.map(([, filter]) => filter),
    );
    for (const [i, [flags]] of cases.entries()) {
      const expected = allExpected[i];
      expect(expected.length).toBeGreaterThan(10);
      const blocks = expected.reduce((sum, line) => sum + 32 + Number.parseInt(line, 10), 0);
      await expect.poll(() => statSync(join(folder, `${i}`)).size, { message: flags }).toBeGreaterThan(blocks);
      clients[i].child.kill("SIGINT");
      expect(await clients[i].ended, flags).toMatchObject({
        status: 0,
        stderr: expect.stringContaining(`captured ${expected.length} frames\n`),
      });
    }
    // Joined, they are one file of several sections, which spares four starts of tshark.
    const joined = Buffer.concat(cases.map((_, i) => readFileSync(join(folder, `${i}`))));
    expect(await tshark(scratchFile(joined), fields)).toEqual(allExpected.flat());
    expect(statSync(join(folder, "0")).mode & 0o077).toBe(0);
    expect(await rows()).toEqual([]);
  }, 180_000);

  test("it streams into a pipe, and removes its rows when the reader goes although no frame comes", async () => {
    const { probe, snmp, rows, capture } = await pipedProbe();
    const script = `"$@" | tshark -n -l -i - -c 2 -Tfields -e eth.src -e frame.time_epoch`;
    const pipeline = execute(["bash", "-o", "pipefail", "-c", script, "-", ...COMMAND, ...capture]);
    await expect.poll(() => snmp.get("channelDataControl.1")).toBe("on");
    const sentAt = Date.now() / 1000;
    await probe.feed(records([frame(1, 9), frame(2, 9)]));
    const { status, stdout } = await pipeline;
    const lines = stdout
      .trim()
      .split("\n")
      .map((line) => line.split("\t"));
    expect([status, ...lines.map(([source]) => source)]).toEqual([0, "02:00:00:00:00:01", "02:00:00:00:00:02"]);
    expect(Math.abs(lines[0][1] - sentAt)).toBeLessThan(30);
    expect(await rows()).toEqual([]);
  });

  test("--count ends it, and so do signals while its reader has stalled", async () => {
    const { probe, snmp, rows, capture } = await pipedProbe();
    const [counted, stalled] = [startClient([...capture, "--count", "3"]), startClient(capture)];
    for (const client of [counted, stalled]) await capturing(client);
    stalled.child.stdout.pause();
    await probe.feed(records(Array(50).fill(frame(1, 2, 9000))));
    expect(await counted.ended).toMatchObject({ status: 0, stderr: expect.stringContaining("captured 3 frames") });
    await expect.poll(() => snmp.get("etherStatsPkts.1")).toBe(50);
    for (const signal of ["SIGTERM", "SIGHUP"]) stalled.child.kill(signal);
    await expect.poll(() => stalled.child.exitCode).toBe(0);
    expect(await rows()).toEqual([]);
  });

  test("a capture that cannot start names the cause, and spares the file", async () => {
    const { capture } = await pipedProbe();
    const path = scratchFile("earlier");
    for (const [flags, status, cause] of [
      ["-c public", 1, "the access is read-only"],
      ["-i eth9", 1, "has no interface eth9; it has 1 ("],
      ["--ether-type arp --port 53,\t80", 2, "no frame of that --ether-type"],
    ]) {
      expect(await runClient([...capture, "-w", path, ...flags.split(" ")])).toMatchObject({
        status,
        stderr: expect.stringContaining(cause),
      });
    }
    expect(readFileSync(path, "utf8")).toBe("earlier");
  });

  test("tshark reads the interface, times, lengths and damage that the pcapng writer was given", async () => {
    const file = Buffer.concat([
      pcapngSection(),
      pcapngInterface({ name: "port1", snapLength: 100, fcsLength: 0 }),
      pcapngPacket(frame(1, 2, 61), START + 1),
      pcapngStatistics(START + 2, 7),
      pcapngPacket(frame(3, 4, 100), START + 2_500_000, 1514, true),
    ]);
    const fields = ["interface_name", "time_epoch", "cap_len", "len", "packet_flags_crc_error"];
    expect(
      await tshark(
        scratchFile(file),
        fields.map((field) => `frame.${field}`),
      ),
    ).toEqual([
      "port1\t1700000000.000001000\t61\t61\t",
      expect.stringMatching(/^port1\t1700000002.500000000\t100\t1514\t(1|True)$/),
    ]);
  });
});
