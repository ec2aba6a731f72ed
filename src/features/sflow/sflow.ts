import type { AnalyserHandle } from "../../engine/analyser.ts";
import type { DataSource } from "../../engine/data-source.ts";
import { installedVersion } from "../../installation.ts";
import { text } from "../../snmp/smi/conventions.ts";
import { serveScalars } from "../../snmp/tree/serve.ts";
import { addressOctets, formatEndpoint, isLoopback } from "../../snmp/wire/endpoint.ts";
import { SflowStatistics } from "./exporter.ts";
import { Pollers } from "./pollers.ts";
import { probeSflow } from "./private-mib.ts";
import { Receivers, typeOfAddress } from "./receivers.ts";
import { Samplers } from "./samplers.ts";
import { samplingAnalyser } from "./sampling-analyser.ts";
import type { SamplingPlan } from "./sampling-plan.ts";
import { sflowAgent } from "./sflow-mib.ts";
import type { SflowContext } from "./sflow-settings.ts";

/** The sFlow agent. */
export class Sflow {
  readonly statistics = new SflowStatistics();
  private readonly analysers: ReadonlyMap<DataSource, AnalyserHandle<SamplingPlan>>;
  private readonly receivers: Receivers;
  private readonly samplers: Samplers;
  private readonly pollers: Pollers;

  constructor(private readonly context: SflowContext) {
    const { statistics } = this;
    const onChange = (): Promise<void> => this.replan();
    this.receivers = new Receivers(context, statistics, onChange);
    this.samplers = new Samplers(context, this.receivers, statistics, onChange);
    this.pollers = new Pollers(context, this.receivers, statistics, onChange);
    this.analysers = new Map(
      context.sources
        .values()
        .map((source) => [
          source,
          source.analyser(samplingAnalyser, (_, sample) => this.samplers.onSample(source, sample)),
        ]),
    );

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

  /** The probe's address in sFlow datagrams, at which collectors ask its agent for names. */
  get agentAddress(): string {
    return this.context.sflow.agentAddress;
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
      [...this.analysers].map(([source, analyser]) => {
        const isPaced = source.kind === "file" || source.kind === "pipe";
        const sampling = { samplers: samplers.plansFor(source), vlanCounts: pollers.plansFor(source), isPaced };
        return analyser.run(sampling);
      }),
    );
  }
}
