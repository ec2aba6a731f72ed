// The archive of a running probe: what goes in, and the queries of its API.
import { mkdtempSync, rmSync } from "node:fs";
import { tmpdir } from "node:os";
import { join } from "node:path";
import { setTimeout as sleep } from "node:timers/promises";
import { identifyCapture } from "../../engine/capture-identity.ts";
import { Problem } from "../../engine/dataset/problem.ts";
import type { FeatureContext } from "../../engine/feature/context.ts";
import { reasonOf } from "../../failure.ts";
import type { FlowStream } from "../flows/flow-stream.ts";
import { type Cause, type Events, isVisibleIn } from "../rmon/event/events.ts";
import type { ArchiveOptions, ArchiveSettings } from "./archive-options.ts";
import type { Query, Rendered } from "./query/answers.ts";
import { ArchiveChild, BadQuestion } from "./query/child-process.ts";
import { DAY_US, END_OF_TIME } from "./store/tables.ts";
import { ArchiveWriter } from "./writer/archive-writer.ts";
import { type CaptureReading, SourceIntake } from "./writer/source-intake.ts";

const QUERY_TIMEOUT_MS = 30_000;
const QUERY_LINGER_MS = 30_000;
const MOST_QUERIES = 16;
/** What is not converted by then stays in the journal, where queries find it too. */
const LAST_UPKEEP_MS = 4000;

export type EventFeed = Pick<Events, "addListener">;

export class Archive {
  readonly writer: ArchiveWriter;
  private readonly reader: ArchiveChild;
  private readonly intakes: SourceIntake[] = [];
  private readonly isTemporary: boolean;

  /** Throws the system's error if a temporary folder cannot be made. */
  constructor(
    private readonly context: FeatureContext,
    place: { folder: string } | "temporary",
    options: ArchiveOptions & ArchiveSettings,
  ) {
    this.isTemporary = place === "temporary";
    const folder =
      place === "temporary"
        ? (options.temporaryArchive ?? mkdtempSync(join(tmpdir(), "rmon-probe-demo-")))
        : place.folder;
    const limits = {
      octets: options.archiveSize * 2 ** 20,
      recordsUs: options.archiveRecords * DAY_US,
      minutesUs: options.archiveMinutes * DAY_US,
      hoursUs: options.archiveHours * DAY_US,
    };
    this.writer = new ArchiveWriter(folder, limits, (message) => context.warn(message));
    const scratch = join(folder, "scratch-queries");
    this.reader = new ArchiveChild({ folder, scratch, timeoutMs: QUERY_TIMEOUT_MS, lingerMs: QUERY_LINGER_MS });
  }

  /** Throws a Failure. */
  async start(flows: FlowStream, events: EventFeed): Promise<void> {
    const { context, writer, intakes } = this;
    await writer.start();
    const sources = context.sources.values();
    const followsFiles = sources.every(({ kind }) => kind === "file");
    const known = [...(writer.captures?.keys() ?? [])];
    for (const source of sources) {
      const capture = source.kind === "file" ? await identifyCapture(source, known) : undefined;
      const reading = capture === undefined ? undefined : this.readingOf(capture, source.name);
      const intake = new SourceIntake(source, context.dataClock, writer, reading);
      intakes.push(intake);
      flows.subscribe(intake, source);
      // Beside a live source, a file is read in no time of the data clock.
      if (followsFiles || source.kind !== "file") intake.link.start();
    }
    events.addListener({ onFired: (index, cause) => this.onEvent(index, cause), onChange: async () => {} });
  }

  /** Makes the files' rows final. The demo does not wait for its past. */
  async onReady(): Promise<void> {
    if (this.isTemporary)
      setImmediate(() =>
        this.addDemoPast().catch((error) => this.context.warn(`the demo has no past: ${reasonOf(error)}`)),
      );
    const ofFiles = this.intakes.filter(({ source }) => source.kind === "file");
    if (ofFiles.length === 0) return;
    for (const { link } of ofFiles) link.finish();
    await this.writer.settle(
      ofFiles.flatMap(({ reading, untilUs }) =>
        reading && untilUs > reading.knownUntilUs ? [[reading.mark, untilUs] as const] : [],
      ),
    );
  }

  /** After the last flow records. */
  async finish(): Promise<void> {
    const { writer } = this;
    for (const { link } of this.intakes) link.finish();
    await writer.journal.flush();
    if (!this.isTemporary && writer.journal.files.some(({ table }) => table === "flows")) {
      await Promise.race([writer.settle(), sleep(LAST_UPKEEP_MS, undefined, { ref: false })]);
    }
    await this.close();
  }

  async close(): Promise<void> {
    for (const { link } of this.intakes) link.stop();
    await Promise.all([this.writer.close(), this.reader.close()]);
    if (this.isTemporary) rmSync(this.writer.folder, { recursive: true, force: true });
  }

  /** Throws a Problem. */
  async answer(query: Query, format: "json" | "csv", isWanted: () => boolean): Promise<Rendered> {
    if (this.reader.waiting >= MOST_QUERIES) throw new Problem(503, "too many queries of the archive are waiting");
    try {
      const answer = await this.reader.run<Rendered>({ query, format }, isWanted);
      this.writer.suspect(answer.damaged);
      return answer;
    } catch (error) {
      if (error instanceof BadQuestion) throw new Problem(400, error.message);
      throw new Problem(503, `the archive cannot answer: ${reasonOf(error)}`);
    }
  }

  private async addDemoPast(): Promise<void> {
    const office = this.intakes.find(({ source }) => source.kind === "demo" && source.medium === "ethernet");
    const { writeDemoPast } = await import("./writer/demo-past.ts");
    if (office) await writeDemoPast(this.writer, office.source.ifIndex);
  }

  private readingOf(capture: string, name: string): CaptureReading {
    const { captures, journal } = this.writer;
    const mark = `${capture}.${journal.nextNumber}`;
    const isGivenTwice = this.intakes.some(({ reading }) => reading?.mark === mark);
    const knownUntilUs = isGivenTwice ? END_OF_TIME : (captures?.get(capture) ?? -1);
    if (knownUntilUs >= 0)
      this.context.warn(`${name} has been archived before, so only what it has gained since is added`);
    // Without the manifest, it is not known what the archive has of it.
    return { mark, knownUntilUs: captures ? knownUntilUs : END_OF_TIME };
  }

  /** Only alarms' events, since a channel can fire one for each frame. The API shows them to any reader. */
  private onEvent(index: number, cause: Cause): void {
    const { time, notification, description, variable } = cause;
    if (!variable || !isVisibleIn(this.context.policy.webView, cause)) return;
    const intake = this.intakes.find(({ source }) => source.kind !== "file") ?? this.intakes.at(0);
    intake?.addEvent(time, [index, notification.name, description]);
  }
}
