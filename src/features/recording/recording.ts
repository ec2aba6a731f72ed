import { randomInt } from "node:crypto";
import { resolve } from "node:path";
import { adviseHugePages } from "../../capture/addon.ts";
import { compileFilter } from "../../capture/compile-filter.ts";
import { tagsHiddenFrom } from "../../capture/frame-filter.ts";
import type { Timer } from "../../clock/clock.ts";
import { inSlices } from "../../clock/slices.ts";
import type { AnalyserHandle } from "../../engine/analyser.ts";
import { identifyCapture } from "../../engine/capture-identity.ts";
import type { DataSource } from "../../engine/data-source.ts";
import type { FeatureContext } from "../../engine/feature/context.ts";
import { Doorbell } from "../../memory/doorbell.ts";
import { createRing } from "../../memory/ring.ts";
import { MIB } from "../../snmp/control/memory-budget.ts";
import { listNames, type NameSource, nameChanges } from "./host-names.ts";
import { MAX_INTERFACES, MAX_SNAP } from "./on-disk/blocks.ts";
import type { Evidence } from "./on-disk/lists.ts";
import type { RecordOptions } from "./recording-options.ts";
import type { RingSizes } from "./worker/file-ring.ts";
import { CUTOFF_OCTETS } from "./worker/flow-cutoff.ts";
import { type RecordingConfig, recordingAnalyser } from "./worker/recording-analyser.ts";
import type { StreamSpec } from "./worker/stream-files.ts";
import { FolderCell, StreamCell } from "./worker/stream-layout.ts";
import { WriterThread } from "./writer-thread.ts";

/** The ring has about so many files, unless they would be smaller or larger than this. */
const FILES = 64;
const FILE_SIZES = { min: 128 * 1024, max: 256 * MIB };
const MAX_BATCH = 256 * 1024;
/** In words. A port's buffer bridges a quarter of a second in which the disk takes nothing, at 1 Gbit/s. */
const BUFFER_WORDS = { live: 1 << 23, waiting: 1 << 20 };
const SAVE_NAMES_MS = 60_000;

const sharedDoubles = (count: number): Float64Array => new Float64Array(new SharedArrayBuffer(8 * count));

function sizesOf({ recordSize, recordEvidence }: RecordOptions): RingSizes {
  const limit = recordSize * MIB;
  const fileSize = Math.min(Math.max(limit / FILES, FILE_SIZES.min), FILE_SIZES.max);
  return { limit, keptLimit: Math.floor((limit * recordEvidence) / 100), fileSize };
}

const waits = ({ kind }: DataSource): boolean => kind !== "live" && kind !== "datagrams";
const bufferWords = (source: DataSource): number => (waits(source) ? BUFFER_WORDS.waiting : BUFFER_WORDS.live);

/** The recording of one probe. It opens nothing before `start`. */
export class Recording {
  readonly path: string;
  readonly sizes: RingSizes;
  readonly sources: readonly DataSource[];
  /** By FolderCell. */
  readonly cells = sharedDoubles(FolderCell.Count);
  private readonly filter: RecordingConfig["filter"];
  private streams: readonly StreamSpec[] = [];
  private analysers: readonly AnalyserHandle<RecordingConfig>[] = [];
  private writer: WriterThread | undefined;
  private namesTimer: Timer | undefined;
  private savedNames = 0;
  private lastSave: Promise<void> = Promise.resolve();

  /** Throws a Failure if the filter does not compile. */
  constructor(
    private readonly context: FeatureContext,
    path: string,
    private readonly options: RecordOptions,
    private readonly names: NameSource,
  ) {
    const { recordFilter: filter } = options;
    this.path = resolve(path);
    this.sizes = sizesOf(options);
    // The demo's cells have no time of day.
    this.sources = context.sources.values().filter(({ kind, medium }) => kind !== "demo" || medium === "ethernet");
    this.filter =
      filter === undefined
        ? undefined
        : { program: compileFilter(filter, "--record-filter"), hides: tagsHiddenFrom(filter) };
  }

  /** The octets of the capture workers' buffers and cut-off tables. */
  get footprint(): number {
    const cutoff = this.options.recordCutoff > 0 ? CUTOFF_OCTETS : 0;
    return this.sources.reduce((sum, source) => sum + source.shards * (4 * bufferWords(source) + cutoff), 0);
  }

  get evidence(): readonly Evidence[] {
    return this.writer?.evidence ?? [];
  }

  /** Throws a Failure. */
  async start(): Promise<void> {
    const { context, path, sizes, cells, sources } = this;
    const doorbell = new Doorbell();
    const captures = await Promise.all(
      sources.map((each) => (each.kind === "file" ? identifyCapture(each, []) : undefined)),
    );
    this.streams = sources.flatMap((source, place) =>
      Array.from({ length: source.shards }, () => this.newStream(source, captures[place], doorbell)),
    );
    const replaces = captures.filter((digest) => digest !== undefined);
    const setup = { path, sizes, cells, streams: this.streams, doorbell: doorbell.buffer, replaces };
    const onRestart = (): void => void this.saveNames(true);
    this.writer = new WriterThread({ job: "write", ...setup }, { warn: context.warn, onRestart });
    await this.writer.ready;

    this.analysers = sources.map((source) => source.analyser(recordingAnalyser));
    await Promise.all(sources.map((source, place) => this.analysers[place].run(this.configOf(source))));
    context.dataClock.atStop(async () => {
      await this.saveNames();
      await this.writer?.sync();
    });
    await this.saveNamesRegularly();
  }

  /** Settles when all frames that have arrived, and all that goes with them, are in the folder. */
  async sync(withNames: boolean): Promise<void> {
    await Promise.all([...this.sources.map((source) => source.barrier()), withNames && this.saveNames()]);
    await this.writer?.sync();
  }

  async finish(): Promise<void> {
    await Promise.all(this.analysers.map((analyser) => analyser.stop()));
    await this.saveNames();
    await this.writer?.finish();
  }

  stop(): void {
    this.namesTimer?.cancel();
    this.writer?.stop();
  }

  preserve(entry: Evidence): void {
    this.writer?.preserve(entry);
  }

  /** Of all the source's capture workers. */
  count(source: DataSource, cell: StreamCell): number {
    this.writer?.countAbandoned();
    return this.streamsOf(source).reduce((sum, { cells }) => sum + cells[cell], 0);
  }

  /** The times of the oldest and the newest frame in the ring, of one source or of all. */
  reach(source?: DataSource): { first: number; last: number } | undefined {
    const cells = source
      ? this.streamsOf(source).at(0)?.cells.subarray(StreamCell.First)
      : this.cells.subarray(FolderCell.First);
    return this.writer && cells && cells[0] <= cells[1] ? { first: cells[0], last: cells[1] } : undefined;
  }

  /** A time of the data clock as the source's frames have it, in microseconds since 1970. */
  frameTime(source: DataSource, milliseconds: number): number {
    const origin =
      source.kind === "live" ? 1000 * source.timeOfDayAtZero : this.streamsOf(source).at(0)?.cells[StreamCell.Origin];
    return Math.round((origin ?? 0) + 1000 * milliseconds);
  }

  private streamsOf({ ifIndex }: DataSource): StreamSpec[] {
    return this.streams.filter(({ source }) => source === ifIndex);
  }

  private newStream(source: DataSource, capture: string | undefined, doorbell: Doorbell): StreamSpec {
    const cells = sharedDoubles(StreamCell.Count);
    cells[StreamCell.Origin] = source.kind === "file" ? 0 : 1000 * source.timeOfDayAtZero;
    const ring = createRing(bufferWords(source), doorbell);
    adviseHugePages(ring.data);
    return {
      source: source.ifIndex,
      sourceName: source.name,
      capture,
      ring,
      cells,
      interfaces: new Int32Array(new SharedArrayBuffer(4 * (1 + MAX_INTERFACES))),
    };
  }

  private configOf(source: DataSource): RecordingConfig {
    const { recordSnap, recordCutoff } = this.options;
    return {
      streams: this.streamsOf(source),
      folder: this.cells,
      batchOctets: Math.min(this.sizes.fileSize / 4, MAX_BATCH),
      snapLength: recordSnap || MAX_SNAP,
      waits: waits(source),
      filter: this.filter,
      cutoff: recordCutoff,
      // A file gives the same recording on every run.
      seed: waits(source) ? 1 : randomInt(2 ** 31),
    };
  }

  private saveNamesRegularly(): Promise<void> {
    const { protocolClock } = this.context;
    this.namesTimer = protocolClock.at(protocolClock.now() + SAVE_NAMES_MS, () => this.saveNamesRegularly());
    return this.saveNames();
  }

  private saveNames(evenIfUnchanged = false): Promise<void> {
    this.lastSave = this.lastSave.then(async () => {
      const changes = nameChanges(this.names);
      if (changes === this.savedNames && !evenIfUnchanged) return;
      this.savedNames = changes;
      const names = await inSlices(listNames(this.names));
      if (names.length > 0) this.writer?.post({ type: "names", names });
    });
    return this.lastSave;
  }
}
