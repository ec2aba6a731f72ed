import fc from "fast-check";
import { expect, test } from "vitest";
import { PduType } from "../../src/snmp/wire/pdu.ts";
import { officeFrames } from "../support/office-capture.ts";
import { rig } from "../support/rig.ts";

const FRAMES = officeFrames(1500).map(([bytes]) => bytes);
const COLUMNS = ["hostOutPkts", "hostCreationOrder", "matrixDSOctets", "nlHostInPkts", "nlMatrixSDHighCapacityPkts"];

test("GETBULK gives what as many GETNEXTs give, across rows, control rows and columns, while rows are evicted", async () => {
  const { request, sources, protocolClock } = await rig({
    sourceCount: 2,
    maxRows: 25,
    collect: ["hosts", "matrix", "ip-hosts", "ip-matrix"],
  });
  const steps = fc.array(fc.tuple(fc.integer({ min: 1, max: 70 }), fc.nat(FRAMES.length)), { maxLength: 5 });
  await fc.assert(
    fc.asyncProperty(fc.constantFrom(...COLUMNS), steps, async (column, steps) => {
      let name = column;
      for (const [repetitions, first] of steps) {
        for (const source of sources) source.feed(FRAMES.slice(first, first + 40));
        await protocolClock.advanceTo(protocolClock.now() + 1);
        const { varbinds } = await request(PduType.GetBulk, [name], { repetitions });
        expect(varbinds.length).toBeLessThanOrEqual(repetitions);
        expect(varbinds.length).toBeGreaterThanOrEqual(Math.min(repetitions, 15));
        for (const varbind of varbinds) {
          expect(varbind).toEqual((await request(PduType.GetNext, [name])).varbinds[0]);
          [name] = varbind;
        }
      }
    }),
    { numRuns: 30 },
  );
});
