import { execFileSync } from "node:child_process";
import { expect, test } from "vitest";
import { pcap } from "../support/captures.ts";
import { officeFrames } from "../support/office-capture.ts";
import { scratchFile } from "../support/scratch.ts";
import { describeWith } from "../support/suite.ts";

const CHECKS = [
  "eth.fcs:Always",
  "eth.check_fcs:TRUE",
  ...["ip", "tcp", "udp"].map((name) => `${name}.check_checksum:TRUE`),
];
const MDNS_GROUP = "224.0.0.251";
const FIELDS = [
  "ip.dst",
  "_ws.malformed",
  "ip.checksum.status",
  "tcp.checksum.status",
  "udp.checksum.status",
  "tcp.analysis.lost_segment",
  "tcp.analysis.ack_lost_segment",
  "tcp.analysis.retransmission",
  "dns.flags.rcode",
  "dns.response_to",
  "dhcp.option.hostname",
  "tls.handshake.extensions_server_name",
  "bittorrent.protocol.name",
];

describeWith(["tshark"], "the demo's traffic", () => {
  test("is sound TCP, DNS, DHCP, TLS and QUIC to tshark, with retransmissions to the lossy client alone", () => {
    const file = scratchFile(pcap(officeFrames(20_000, { withFcs: true })));
    const options = [...CHECKS.flatMap((check) => ["-o", check]), ...FIELDS.flatMap((field) => ["-e", field])];
    const output = execFileSync("tshark", ["-nr", file, "-Y", "eth.fcs.status == 1", "-Tfields", ...options], {
      encoding: "utf8",
      stdio: "pipe",
    });
    const rows = output
      .split("\n")
      .map((line) => Object.fromEntries(line.split("\t").map((cell, i) => [FIELDS[i], cell])));
    const having = (field) => rows.filter((row) => row[field]);
    const values = (field, shown = field) => [...new Set(having(field).map((row) => row[shown]))].sort();
    for (const field of ["_ws.malformed", "tcp.analysis.lost_segment", "tcp.analysis.ack_lost_segment"]) {
      expect(having(field), field).toEqual([]);
    }
    for (const name of ["ip", "tcp", "udp"]) expect(values(`${name}.checksum.status`), name).toEqual(["1"]);
    expect(values("tcp.analysis.retransmission", "ip.dst")).toEqual(["10.0.30.17"]);
    expect(values("dns.flags.rcode")).toEqual(expect.arrayContaining(["0", "3"]));
    expect(having("dns.response_to")).toEqual(having("dns.flags.rcode").filter((row) => row["ip.dst"] !== MDNS_GROUP));
    expect(values("dhcp.option.hostname")).toContain("reception-pc");
    // The first is in QUIC.
    expect(values("tls.handshake.extensions_server_name")).toEqual(
      expect.arrayContaining(["rr1.googlevideo.com", "pod-1.backblazeb2.com"]),
    );
    expect(values("bittorrent.protocol.name")).toEqual(["BitTorrent protocol"]);
  });
});
