// Gives a source's flows their application and their names, on the main thread.
import type { ApplicationLabels } from "../../codec/applications/application-labels.ts";
import type { DataSource } from "../../engine/data-source.ts";
import { SharedStrings } from "../../memory/shared-strings.ts";
import type { FlowLabels, FlowRecord } from "./flow-record.ts";
import type { NameService } from "./name-service.ts";
import { NameWord, Side } from "./worker/flow-layout.ts";

/** Flows to one server share its string, as far as this many strings can be remembered. A power of two. */
const SHARED_STRINGS = 1 << 14;
const SLOTS_PER_PAGE = 1 << 12;

export class FlowLabeller {
  /** The names that flows have shown themselves, by their slot. Pages are made as rows come into use. */
  private readonly pages: (string | undefined)[][] = [];
  private readonly shared = new SharedStrings(SHARED_STRINGS);
  private octets: Buffer = Buffer.alloc(0);

  constructor(
    private readonly source: DataSource,
    private readonly applications: ApplicationLabels,
    private readonly names: () => NameService | undefined,
  ) {}

  /** Takes a Name event. */
  onName(words: Int32Array, at: number): void {
    if (this.octets.buffer !== words.buffer) this.octets = Buffer.from(words.buffer);
    this.store(
      words[at + NameWord.Slot],
      this.shared.at(this.octets, 4 * (at + NameWord.Octets), words[at + NameWord.Length]),
    );
  }

  /** After a flow's last record. */
  forget(record: FlowRecord): void {
    if (record.hasOwnName) this.store(record.slot, undefined);
  }

  labelsOf(record: FlowRecord): FlowLabels {
    const { source } = this;
    const { protocol, slot, wholeStart, end } = record;
    const names = this.names();
    const own = record.hasOwnName ? this.pages[Math.floor(slot / SLOTS_PER_PAGE)]?.[slot % SLOTS_PER_PAGE] : undefined;
    const serverName =
      own ?? names?.askedName(source, record, wholeStart) ?? names?.hostName(source, record, Side.Server, end) ?? null;
    const ports = [record.port(Side.Client), record.port(Side.Server)] as const;
    return {
      application: this.applications.of(record.applicationWord, protocol, ...ports),
      serverName,
      service: serverName === null ? null : (names?.serviceOf(serverName) ?? null),
      clientName: names?.hostName(source, record, Side.Client, end) ?? null,
    };
  }

  private store(slot: number, name: string | undefined): void {
    const page = Math.floor(slot / SLOTS_PER_PAGE);
    this.pages[page] ??= new Array(SLOTS_PER_PAGE).fill(undefined);
    this.pages[page][slot % SLOTS_PER_PAGE] = name;
  }
}
