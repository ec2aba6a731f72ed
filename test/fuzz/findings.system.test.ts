// Each of these once crashed the probe, hung it, or made it serve what its MIB modules do not allow.
import { expect, test } from "vitest";
import { pcap } from "../support/captures.ts";
import { reportOf } from "../support/command.ts";
import { scratchFile } from "../support/scratch.ts";
import { describeWith } from "../support/suite.ts";
import { hex, ipv4Frame } from "./support/frames.ts";

describeWith(["tcpdump"], "--filter", () => {
  test("gets past an AH header that leads protochain back to itself", () => {
    const withAh = (next) => ipv4Frame(51, hex(`${next} 03 0000`), Buffer.alloc(40));
    const file = scratchFile(pcap([withAh("33"), withAh("06")]));
    expect(reportOf(file, "--filter", "ip protochain 6")).toMatchObject({ totals: { frames: 1 } });
  });
});
