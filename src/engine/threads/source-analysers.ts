import type { RingConsumer } from "../../memory/ring.ts";
import { type AnalyserHandle, type AnalyserKind, type AnalyserListener, EVENT_TYPES } from "../analyser.ts";
import type { DirectoryPlan } from "../classifier.ts";
import { type BarrierChanges, EVERY_CAPTURE_WORKER, type FrameNeeds } from "../messages.ts";
import { Barriers } from "./barriers.ts";
import { idlestLane, type Load } from "./placement.ts";

interface Running extends Load {
  readonly input: AnalyserKind["input"];
  readonly canShard: boolean;
}

/** The main thread's side of the analysers of one source: which run, in which lane, and who listens to them. */
export class SourceAnalysers {
  readonly barriers: Barriers;
  private readonly running = new Map<number, Running>();
  private readonly listeners = new Map<number, AnalyserListener>();
  private lastId = 0;

  /**
   * `lanes` are the lanes that may run record analysers. `onStopped` is called once an analyser has released its
   * memory.
   */
  constructor(
    ifIndex: number,
    private readonly lanes: readonly number[],
    send: (changes: BarrierChanges) => void,
    private readonly onStopped?: () => void,
  ) {
    this.barriers = new Barriers(ifIndex, (changes) => {
      changes.needs = this.needs();
      send(changes);
    });
  }

  /** Whether any of them fills tables from records. */
  get takeRecords(): boolean {
    return this.needs().records;
  }

  handleFor<Config, Command>(
    kind: AnalyserKind<Config, Command>,
    listener?: AnalyserListener,
  ): AnalyserHandle<Config, Command> {
    let id: number | undefined;
    return {
      run: async (config) => {
        id ??= ++this.lastId;
        if (listener) this.listeners.set(id, listener);
        await this.run(id, kind, config);
      },
      send: async (command) => {
        await this.barriers.pass(({ commands }) => id !== undefined && commands.push([id, command]));
      },
      stop: async () => {
        const stopped = id;
        id = undefined;
        await (stopped === undefined ? this.barriers.pass() : this.stop(stopped));
      },
    };
  }

  async setDirectory(directory: DirectoryPlan): Promise<void> {
    await this.barriers.pass((changes) => {
      changes.directory = directory;
    });
  }

  /** Hands a message of an event queue to its analyser's listener. */
  readonly deliver = (message: RingConsumer): ReturnType<AnalyserListener> =>
    this.listeners.get(Math.floor(message.kind / EVENT_TYPES))?.(message.kind % EVENT_TYPES, message);

  /** An analyser stays in the lane in which it started. */
  private run<Config, Command>(id: number, kind: AnalyserKind<Config, Command>, config: Config): Promise<unknown> {
    const { name, input, cost } = kind;
    const decodes = kind.decodes?.(config) ?? false;
    const lane =
      this.running.get(id)?.lane ??
      (input === "records" ? idlestLane(this.lanes, [...this.running.values()], decodes) : EVERY_CAPTURE_WORKER);
    this.running.set(id, { input, lane, cost, decodes, canShard: kind.canShard?.(config) ?? true });
    return this.barriers.pass(({ run }) => run.set(id, { name, lane, config }));
  }

  private async stop(id: number): Promise<void> {
    this.running.delete(id);
    await this.barriers.pass(({ stop }) => stop.push(id));
    this.listeners.delete(id);
    this.onStopped?.();
  }

  private needs(): FrameNeeds {
    const running = [...this.running.values()];
    return {
      records: running.some(({ input }) => input === "records"),
      decodedRecords: running.some(({ input, decodes }) => decodes && input === "records"),
      decodedFrames: running.some(({ input, decodes }) => decodes && input === "frames"),
      canShard: running.every(({ canShard }) => canShard),
    };
  }
}
