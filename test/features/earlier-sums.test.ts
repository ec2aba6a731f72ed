import { expect, test } from "vitest";
import { FlowRecord } from "../../src/features/flows/flow-record.ts";
import { EarlierSums } from "../../src/features/flows/worker/earlier-sums.ts";
import { FlowCopier } from "../../src/features/flows/worker/flow-copier.ts";
import { createSharedFlows, RecordWord, Side, State, Word } from "../../src/features/flows/worker/flow-layout.ts";

test("a flow's whole counts go beyond 32 bits, and the next flow in its row starts from zero", () => {
  const shared = createSharedFlows(1, false);
  const [rows, doubles, sums] = [new Int32Array(shared.rows), new Float64Array(shared.rows), new EarlierSums(shared)];
  const wholeAfter = (records, octets, packets) => {
    rows[Word.State] = 0;
    doubles[Word.Octets / 2 + Side.Server] = octets;
    rows[Word.Packets + Side.Server] = packets;
    for (let i = 0; i < records; i++) {
      sums.addRecord(0);
      rows[Word.State] = State.Continued;
    }
    const words = new Int32Array(RecordWord.Count);
    new FlowCopier(shared).copyFlow(0, words, 0);
    const record = new FlowRecord().moveTo(words, 0, 1);
    return [record.wholeOctets(Side.Client), record.wholeOctets(Side.Server), record.wholePackets];
  };
  expect(wholeAfter(4, 700e9 + 1, 2e9)).toEqual([0, 3500e9 + 5, 10e9]);
  expect(wholeAfter(1, 100, 1)).toEqual([0, 200, 2]);
  expect(wholeAfter(1, 5e9, 1)).toEqual([0, 10e9, 2]);
});
