import type { FeatureContext } from "../../engine/context.ts";
import { installedVersion } from "../../installation.ts";
import { text } from "../../snmp/smi/conventions.ts";
import { serveScalars } from "../../snmp/tree/serve.ts";
import { addressOctets, formatEndpoint, isLoopback } from "../../snmp/wire/endpoint.ts";
import { SflowStatistics } from "./exporter.ts";
import { Pollers } from "./pollers.ts";
import { probeSflow } from "./private-mib.ts";
import { Receivers, typeOfAddress } from "./receivers.ts";
import { Samplers } from "./samplers.ts";
import { sflowAgent } from "./sflow-mib.ts";

/** The sFlow agent. */
export class Sflow {
  private readonly receivers: Receivers;
  private readonly samplers: Samplers;
  private readonly pollers: Pollers;

  constructor(private readonly context: FeatureContext) {
    const statistics = new SflowStatistics();
    const onChange = (): Promise<void> => this.replan();
    this.receivers = new Receivers(context, statistics, onChange);
    this.samplers = new Samplers(context, this.receivers, statistics, onChange);
    this.pollers = new Pollers(context, this.receivers, statistics, onChange);

    const address = addressOctets(context.sflow.agentAddress);
    const version = text(`1.3;rmon-probe;${installedVersion()}`);
    serveScalars(context.tree, sflowAgent, {
      version: () => version,
      agentAddressType: () => typeOfAddress(address),
      agentAddress: () => address,
    });
    serveScalars(context.tree, probeSflow, {
      flowSamples: () => statistics.flowSamples,
      counterSamples: () => statistics.counterSamples,
      droppedSamples: () => statistics.droppedSamples,
      datagrams: () => statistics.datagrams,
      failedDatagrams: () => statistics.failedDatagrams,
    });
  }

  async start(): Promise<void> {
    const { collectors, agentAddress } = this.context.sflow;
    const remote = collectors.find((collector) => !isLoopback(collector));
    if (remote && isLoopback({ address: agentAddress, port: 0 })) {
      this.context.warn(
        `the sFlow agent address is ${agentAddress}, where ${formatEndpoint(remote)} cannot ask for port names ` +
          "(--listen on an address that it can reach, or give --sflow-agent)",
      );
    }
    if (collectors.length > 0) await this.replan();
  }

  /** Sends what is still held. */
  stop(): void {
    this.pollers.close();
    this.receivers.close();
    this.samplers.follow();
  }

  /** Settles when the capture workers go by what the tables say. */
  private async replan(): Promise<void> {
    const { samplers, pollers } = this;
    samplers.follow();
    pollers.follow();
    await Promise.all(
      this.context.sources.values().map((source) => {
        const isPaced = source.kind === "file" || source.kind === "pipe";
        const sampling = { samplers: samplers.plansFor(source), vlanCounts: pollers.plansFor(source), isPaced };
        return source.setTaps({ sampling });
      }),
    );
  }
}
