import type { IpReader } from "../../engine/dataset/column.ts";
import type { FlowKey } from "./flow-key.ts";
import type { Side } from "./worker/flow-layout.ts";

export function addressReader(side: Side): IpReader<FlowKey> {
  return { isV6: (flow) => flow.ipVersion === 6, word: (flow, index) => flow.addressWord(side, index) };
}
