// The largest flows of a file, for `report`.
import type { ReportPart, ReportRequest } from "../../engine/dataset/outputs.ts";
import { ranking } from "../../text/tables.ts";
import { wholeOctets } from "./flow-datasets.ts";
import { type FlowFields, flowFields } from "./flow-fields.ts";
import { geoFields } from "./flow-geo.ts";
import type { FlowRecord } from "./flow-record.ts";
import type { FlowReader } from "./flow-stream.ts";
import { endpointText, namesText, protocolName } from "./flow-text.ts";
import { EndReason } from "./worker/flow-layout.ts";

export class LargestFlows implements FlowReader {
  private kept: FlowRecord[] = [];
  /** A flow must be larger than this to be among the first. */
  private cutoff = -1;
  private flows = 0;
  private evicted = 0;

  constructor(private readonly count: number) {}

  onRecord(record: FlowRecord): void {
    if (record.endReason === EndReason.Active) return;
    this.flows++;
    if (record.endReason === EndReason.Evicted) this.evicted++;
    if (this.count === 0 || wholeOctets(record) <= this.cutoff || this.kept.push(record.keep()) < 2 * this.count)
      return;
    this.kept = this.ranked();
    this.cutoff = wholeOctets(this.kept[this.count - 1]);
  }

  report({ isAboutFrames, labels }: ReportRequest): ReportPart {
    const top = this.ranked().map((flow) => ({ ...flowFields(flow), ...(labels.hasGeo && geoFields(flow, labels)) }));
    const table = { count: this.flows, evicted: this.evicted, top };
    const header = ["client", "server", "application", "packets", "IP octets"];
    const cells = (flow: FlowFields) => [
      endpointText(flow.client, flow.clientPort, flow.protocol),
      endpointText(flow.server, flow.serverPort, flow.protocol),
      flow.application ?? protocolName(flow.protocol),
      flow.clientPackets + flow.serverPackets,
      flow.clientOctets + flow.serverOctets,
    ];
    return {
      fields: { flows: table },
      sections: isAboutFrames ? [ranking("Largest flows", table, header, cells, namesText)] : [],
    };
  }

  private ranked(): FlowRecord[] {
    return this.kept.sort((a, b) => wholeOctets(b) - wholeOctets(a)).slice(0, this.count);
  }
}
