import { expect, test } from "vitest";
import { LongFlows } from "../../../src/features/archive/writer/long-flows.ts";
import { EndReason, Side } from "../../../src/features/flows/worker/flow-layout.ts";

const RTP = { name: "rtp", source: "payload" };

/** The flow's record of that number, with one packet from each side, and the number as its DSCP. */
function record(number, application = null, endReason = EndReason.Active) {
  const fields = {
    number,
    slot: 7,
    leadingSide: Side.Client,
    endReason,
    wholePackets: 2 * number,
    labels: { application },
  };
  return { ...fields, packets: () => 1, vlan: () => null, dscp: () => number, keep: () => fields };
}

function written(mayHold, records) {
  const lines = [];
  const flows = new LongFlows(mayHold, ({ number }, { dscp, application }) =>
    lines.push([number, dscp, application?.name]),
  );
  for (const each of records) flows.add(each);
  return lines;
}

test("a file's records wait for their flow's application, and a live source's do not", () => {
  const flow = [record(1), record(2, RTP), record(3, RTP, EndReason.Idle)];
  expect(written(true, flow)).toEqual([1, 2, 3].map((number) => [number, 1, "rtp"]));
  expect(written(false, flow.slice(0, 1))).toEqual([[1, 1, undefined]]);
});

test("a flow that stays unknown does not wait for ever", () => {
  const numbers = Array.from({ length: 12 }, (_, at) => at + 1);
  const flow = numbers.map((number) => record(number));
  expect(written(true, flow)).toEqual(numbers.map((number) => [number, 1, undefined]));
});
