import { execFileSync } from "node:child_process";
import { expect, test } from "vitest";
import { compileFilter } from "../../src/capture/compile-filter.ts";
import { FrameFilter, tagsHiddenFrom } from "../../src/capture/frame-filter.ts";
import { pcap, pcapng } from "../support/captures.ts";
import { reportOf } from "../support/command.ts";
import { frameOf } from "../support/hand-fed-source.ts";
import { scratchFile } from "../support/scratch.ts";
import { describeWith } from "../support/suite.ts";
import { inGre, PSEUDOWIRE, SWITCH_TAGS, wrapped } from "../support/wrapped.ts";
import { cuts, FRAME4, LINKS, TUNNELS, V4, WRAPPERS } from "./wrapper-samples.ts";

describeWith(["tcpdump"], "--decap", () => {
  test("takes ERSPAN's VLAN for a frame that has no tag, in the tables and in a filter", () => {
    const file = scratchFile(
      pcap([
        inGre("1000 88be 00000001 1065 a001 00000000", FRAME4),
        inGre("1000 22eb 00000001 2066 0001 0000000000000000", FRAME4),
        inGre("1000 22eb 00000001 2066 0001 0000000000000800", V4),
        inGre("1000 88be 00000001 1065 1801 00000000", wrapped(FRAME4, "8100 0005")),
        inGre("1000 88be 00000001 1000 0001 00000000", FRAME4),
      ]),
    );
    const { vlans, totals } = reportOf(file, "--decap");
    expect(Object.fromEntries(vlans.top.map(({ vlan, frames }) => [vlan, frames]))).toEqual({ 5: 1, 101: 1, 102: 2 });
    expect(totals.octets).toBe(5 * (FRAME4.length + 4) + 4);
    expect(reportOf(file, "--decap", "--filter", "vlan 102 and udp").totals.frames).toBe(2);
  });
});

describeWith(["tcpdump"], "--filter", () => {
  const frames = [[], ["8100 000a"], ["88a8 0005", "8100 000a"], [SWITCH_TAGS["VN-Tag"], "8100 000a"]].map((headers) =>
    wrapped(FRAME4, ...headers),
  );
  const filterOf = (expression) => new FrameFilter(compileFilter(expression), tagsHiddenFrom(expression));

  test.each([
    ["host 10.0.0.7 and udp port 50001", [0, 1, 2, 3]],
    ["not ip", []],
    ["ether src 02:00:00:00:00:01 and ether[10:4] = 0x00010800", [0, 1, 2, 3]],
    ["vlan 10 and host 10.0.0.7", [1, 3]],
    ["vlan 5 and vlan 10", [2]],
    ["not vlan", [0]],
    ["ether proto 0x8100", [1]],
    ["ether[12:4] = 0x88a80005", [2]],
    ["ether proto 0x8926", [3]],
    ["ether proto 0x806 or 0x8926", [3]],
    ["ether[12:2] = 33024", [1]],
    ["ip and udp[0:2] != 0x8100", [0, 1, 2, 3]],
    ["ether[0:2] != 0x8100 and udp", [0, 1, 2, 3]],
  ])("'%s' takes the frames %j", (expression, expected) => {
    const filter = filterOf(expression);
    expect([...frames.keys()].filter((place) => filter.accepts(frameOf(frames[place])))).toEqual(expected);
  });

  test.each(["host 10.0.0.7", "vlan 10 and udp", "mpls", "ether proto 0x8847"])(
    "'%s' takes a tagged frame in Ethernet over MPLS",
    (expression) => {
      expect(filterOf(expression).accepts(frameOf(wrapped(FRAME4, PSEUDOWIRE, "8100 000a")))).toBe(true);
    },
  );

  test.each(["inbound", "not outbound", "udp and ifindex 2"])("'%s' is refused", (expression) => {
    expect(() => compileFilter(expression)).toThrow(/cannot use --filter .*(inbound|ifindex)/);
  });

  test("reads no more of a tagged frame than was captured", () => {
    const filter = filterOf("src host 10.0.0.7");
    expect(cuts(frames[3]).findIndex((cut) => filter.accepts(frameOf(cut)))).toBe(14 + 10 + 16);
  });
});

describeWith(["tshark"], "tshark", () => {
  test("finds the same packet in the frames that these tests build", () => {
    const rows = [
      ...Object.entries(WRAPPERS).map(([name, header]) => [name, 1, wrapped(FRAME4, header)]),
      ...TUNNELS.map(([name, bytes]) => [name, 1, bytes]),
      // It takes NFLOG to be in the byte order of the file.
      ...LINKS.filter(([name]) => name !== "big-endian NFLOG"),
    ];
    const ng = pcapng();
    const blocks = rows.flatMap(([, linkType, bytes], on) => [ng.interface(linkType), ng.enhanced(bytes, { on })]);
    const file = scratchFile(Buffer.concat([ng.section(), ...blocks]));
    const fields = ["-d", "mpls.label==16,pwethcw", "-T", "fields", "-E", "occurrence=l", "-e", "udp.dstport"];
    const ports = execFileSync("tshark", ["-r", file, ...fields], { encoding: "utf8", stdio: "pipe" }).split("\n");
    expect(rows.filter((_, place) => ports[place] !== "50001").map(([name]) => name)).toEqual([]);
  });
});
