import { expect, test } from "vitest";
import { withFcs } from "../../src/codec/frame-builder.ts";
import { erfRecord, frame, pack } from "../support/captures.ts";
import { startProbe } from "../support/command.ts";
import { scratchFile } from "../support/scratch.ts";
import { snmpTools } from "../support/snmp-tools.ts";
import { describeWith } from "../support/suite.ts";

describeWith(["snmp"], "run", () => {
  test("makes a source of a medium that starts 6 MB into a file", async () => {
    const frames = Array(4000).fill(erfRecord(withFcs(frame(1, 2, 1500))));
    const cell = erfRecord(pack(false, [4, 100 << 4], Buffer.alloc(48)), { type: 3 });
    const probe = await startProbe(["-r", scratchFile(Buffer.concat([...frames, cell]))]);
    const { get } = snmpTools(probe);
    expect([await get("ifNumber.0"), await get("etherStatsPkts.1"), probe.log]).toEqual([2, 4000, ""]);
  });
});
