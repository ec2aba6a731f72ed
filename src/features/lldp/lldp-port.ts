import { decodeLldpdu } from "../../codec/lldp.ts";
import type { AnalyserHandle } from "../../engine/analyser.ts";
import type { DataSource } from "../../engine/data-source.ts";
import type { FeatureContext } from "../../engine/feature/context.ts";
import type { RingConsumer } from "../../memory/ring.ts";
import type { ValueOf } from "../../snmp/smi/declaration.ts";
import { LldpWord, lldpAnalyser } from "./lldp-analyser.ts";
import type { portConfig } from "./local-mib.ts";
import { hasMacAddress, type LocalSystem, type OptionalTlvs } from "./local-system.ts";
import { keyOf, Neighbours, type TableChange } from "./neighbours.ts";
import { type Setting, Transmitter } from "./transmitter.ts";

type AdminStatus = ValueOf<typeof portConfig.columns.adminStatus>;

/** What the ports have in common. */
export interface PortContext extends FeatureContext {
  readonly local: LocalSystem;
  readonly neighbourLimit: number;
  readonly setting: Setting;
  onTableChange(port: LldpPort, change: TableChange, time: number): void;
}

/** LLDP on one source. */
export class LldpPort {
  readonly neighbours: Neighbours;
  readonly transmitter: Transmitter;
  readonly received = { frames: 0, discarded: 0, errors: 0, drops: 0, discardedTlvs: 0, unrecognisedTlvs: 0 };
  ageouts = 0;
  tlvs: OptionalTlvs = [];
  private adminStatus: AdminStatus = "rxOnly";
  private readonly analyser: AnalyserHandle<undefined>;
  private isStarted = false;

  constructor(
    private readonly context: PortContext,
    readonly source: DataSource,
  ) {
    const { dataClock, neighbourLimit, local, setting } = context;
    this.neighbours = new Neighbours(dataClock, neighbourLimit, (change, time) => {
      if (change === "agedOut" && this.status !== "disabled") this.ageouts++;
      context.onTableChange(this, change, time);
    });
    this.transmitter = new Transmitter(context, source, setting, () => local.advertisementOf(source, this.tlvs));
    this.analyser = source.analyser(lldpAnalyser, (_, message) => this.receive(message));
  }

  get status(): AdminStatus {
    return this.adminStatus;
  }

  /** A disabled port lets its neighbours age out with its own counters frozen, and starts afresh when it is enabled. */
  set status(status: AdminStatus) {
    const isEnabled = this.adminStatus === "disabled" && status !== "disabled";
    this.adminStatus = status;
    if (isEnabled) this.ageouts = 0;
    if (isEnabled || status === "txOnly") this.neighbours.flush();
    this.applyStatus();
  }

  async start(): Promise<void> {
    this.isStarted = true;
    this.applyStatus();
    await this.analyser.run(undefined);
  }

  stop(): void {
    this.isStarted = false;
    this.applyStatus();
  }

  private applyStatus(): void {
    if (this.isStarted && (this.status === "txOnly" || this.status === "txAndRx")) this.transmitter.start();
    else this.transmitter.stop();
  }

  private receive({ words, doubles, start }: RingConsumer): void {
    if (this.status !== "rxOnly" && this.status !== "txAndRx") return;
    const { received, source, context } = this;
    // A copy of its own: a pooled buffer would keep its whole pool alive for as long as the neighbour.
    const pdu = new Uint8Array(words.buffer, 4 * (start + LldpWord.Data), words[start + LldpWord.Size]).slice();
    const lldpdu = decodeLldpdu(Buffer.from(pdu.buffer));
    if (!lldpdu || lldpdu.faultyTlvs > 0) received.errors++;
    // A mirror can bring back what the port has sent.
    if (!lldpdu || (hasMacAddress(source) && keyOf(lldpdu.advertisement) === keyOf(context.local.identityOf(source)))) {
      received.discarded++;
      return;
    }
    received.frames++;
    received.discardedTlvs += lldpdu.faultyTlvs + lldpdu.excessTlvs;
    received.unrecognisedTlvs += lldpdu.unrecognisedTlvs;
    // Where the clock is the machine's, a change must not be dated before a poll that did not see it.
    const time = source.kind === "file" ? doubles[(start + LldpWord.Time) / 2] : context.dataClock.now();
    if (this.neighbours.learn(lldpdu.advertisement, lldpdu.timeToLive, time)) return;
    received.discarded++;
    received.drops++;
  }
}
