// The writer's work: converts the journal, merges small files, and keeps the archive within its limits.
import { rename, rm, statfs } from "node:fs/promises";
import { reasonOf } from "../../../failure.ts";
import type { Upkeep, UpkeepReport } from "../query/answers.ts";
import type { JournalFile } from "../store/journal-files.ts";
import { type Limits, nextToGo, sizeOnDisk } from "../store/limits.ts";
import type { DataFile } from "../store/manifest.ts";
import { captureOf, countingFiles, damagedAmong, type Snapshot, sumOf, takeSnapshot } from "../store/snapshot.ts";
import { floorTo, TABLES } from "../store/tables.ts";
import { Commits, DRAFTS } from "./commits.ts";
import { type Database, stepOf } from "./database.ts";
import { groupsOf, nextMerge, periodOf } from "./merge-plan.ts";
import { mergeRollUps, rollUpRecords } from "./roll-ups.ts";

/** Of journal for one commit. It is sorted in memory. */
const BATCH_OCTETS = 32 * 2 ** 20;
/** With less free than this, not even a roll-up can be written. */
const FULL_DISK_OCTETS = 2 ** 20;
const REMEMBERED_CAPTURES = 2000;
/** The last damaged Parquet file is kept under this name, for whoever wants to look into it. */
const DAMAGED = "damaged-file";

class Keeper {
  readonly damaged: DataFile[] = [];
  readonly commits: Commits;
  limits: Limits;

  constructor(
    private readonly database: Database,
    private readonly snapshot: Snapshot,
    private readonly job: Upkeep,
  ) {
    this.commits = new Commits(database, snapshot.manifest);
    this.limits = job.limits;
  }

  get files(): readonly DataFile[] {
    return this.commits.manifest.files;
  }

  async run(): Promise<void> {
    const { commits, snapshot, job } = this;
    await commits.sweep();
    await this.fitDisk();
    const counting = new Set(countingFiles(snapshot));
    const superseded = this.files.filter((file) => !counting.has(file));
    if (superseded.length > 0) await commits.commit(superseded);
    await this.areSound(this.files.filter(({ path }) => job.suspects.includes(path)));
    await this.retire();
    for (let rest = snapshot.journal.filter(({ number }) => number <= job.upTo); rest.length > 0; ) {
      let octets = 0;
      const batch = rest.filter((file, at) => {
        octets += file.octets;
        return at === 0 || octets <= BATCH_OCTETS;
      });
      await this.convert(batch, counting);
      rest = rest.slice(batch.length);
    }
    await this.complete();
    await this.retire();
    await this.merge();
  }

  private async fitDisk(): Promise<void> {
    const { bavail, blocks, bsize } = await statfs(".");
    const used = sumOf([...this.files, ...this.snapshot.journal], "octets");
    const octets = sizeOnDisk(this.limits.octets, used, { free: bavail * bsize, total: blocks * bsize });
    this.limits = { ...this.limits, octets };
    const oldest = bavail * bsize < FULL_DISK_OCTETS && used > octets ? nextToGo(this.files, this.limits) : undefined;
    // It is then found missing, and so counted as lost.
    if (oldest) await rm(oldest.path, { force: true });
  }

  /** Gives up those that are not, which must never get into a file with a good digest. */
  private async areSound(files: readonly DataFile[]): Promise<boolean> {
    const damaged = await damagedAmong(".", files);
    for (const file of damaged) {
      await rename(file.path, DAMAGED).catch(() => {});
      await this.remove(file);
      this.damaged.push(file);
    }
    return damaged.length === 0;
  }

  private async convert(batch: readonly JournalFile[], counting: ReadonlySet<DataFile>): Promise<void> {
    const { database, commits } = this;
    const wanted = batch.filter((file) => counting.has(file));
    const damaged = await damagedAmong(".", wanted);
    const sound = wanted.filter((file) => !damaged.includes(file));
    for (const group of groupsOf(sound, () => [])) {
      const [{ table, reading }] = group;
      const { time, periodUs } = TABLES[table];
      for (const period of await this.periodsIn(group)) {
        const within = group.filter(({ firstUs, lastUs }) => lastUs >= period && firstUs < period + periodUs);
        const rows = `FROM ${database.relation(table, within)} WHERE ${stepOf(time, periodUs)} = ${database.bind(period)}`;
        await commits.draft(table, `${rows} ORDER BY "${time}"`, { reading });
      }
    }
    await commits.commit(batch, { converted: batch[batch.length - 1].number });
    this.damaged.push(...damaged);
  }

  private async periodsIn(group: readonly DataFile[]): Promise<number[]> {
    const [{ table }] = group;
    const { time, periodUs } = TABLES[table];
    const spanning = group.filter(({ firstUs, lastUs }) => floorTo(firstUs, periodUs) !== floorTo(lastUs, periodUs));
    const found = await this.database.rows<{ period: number }>(
      `SELECT DISTINCT ${stepOf(time, periodUs)} AS period FROM ${this.database.relation(table, spanning)}`,
    );
    return [...new Set([...group.map(periodOf), ...found.map(({ period }) => period)])].sort((a, b) => a - b);
  }

  /** The rows of a capture file that has been read to its end become rows like any other. */
  private async complete(): Promise<void> {
    for (const [reading, untilUs] of this.job.completed) {
      const capture = captureOf(reading);
      const others = this.commits.manifest.captures.filter(([each]) => each !== capture);
      await this.commits.commit([], {
        files: this.files.map((file) => (file.reading === reading ? { ...file, reading: undefined } : file)),
        captures: [...others.slice(1 - REMEMBERED_CAPTURES), [capture, untilUs]],
      });
    }
  }

  private async retire(): Promise<void> {
    for (let file = nextToGo(this.files, this.limits); file; file = nextToGo(this.files, this.limits)) {
      if (file.table !== "flows") await this.remove(file);
      else if (await this.areSound([file])) await this.rollUp(file);
    }
  }

  private async rollUp(file: DataFile): Promise<void> {
    const { reading } = file;
    const records = this.database.relation("flows", [file]);
    await this.commits.draft("minutes", rollUpRecords("minutes", records), { reading });
    await this.commits.draft("hours", rollUpRecords("hours", records), { reading, hasMinutes: true });
    await this.commits.commit([file]);
  }

  /** A day's minutes stand for the same traffic as its hours that are marked so. They go together, with that mark. */
  private async remove(file: DataFile): Promise<void> {
    if (file.table !== "minutes" && !file.hasMinutes) return this.commits.commit([file]);
    const isOfDay = (other: DataFile): boolean => other.reading === file.reading && periodOf(other) === periodOf(file);
    const minutes = this.files.filter((other) => other.table === "minutes" && isOfDay(other));
    const files = this.files.map((other) =>
      other.hasMinutes && isOfDay(other) ? { ...other, hasMinutes: undefined } : other,
    );
    return this.commits.commit([file, ...minutes], { files });
  }

  private async merge(): Promise<void> {
    for (;;) {
      const group = nextMerge(this.files, this.limits.octets);
      if (!group) return;
      if (!(await this.areSound(group))) continue;
      const [first] = group;
      const { table } = first;
      const rows = this.database.relation(table, group);
      const select = table === "minutes" || table === "hours" ? mergeRollUps(table, rows) : `FROM ${rows}`;
      await this.commits.draft(table, select, first);
      await this.commits.commit(group);
    }
  }
}

/** In the current folder, whose lock the caller holds. */
export async function keepUp(database: Database, job: Upkeep): Promise<UpkeepReport> {
  const keeper = new Keeper(database, await takeSnapshot("."), job);
  const failure = await keeper.run().then(
    () => undefined,
    (error) => reasonOf(error).split("\n")[0],
  );
  await rm(DRAFTS, { recursive: true, force: true }).catch(() => {});
  return {
    converted: keeper.commits.manifest.converted,
    octets: sumOf(keeper.files, "octets"),
    limit: keeper.limits.octets,
    damaged: keeper.damaged.map(({ path }) => path),
    lostRecords: sumOf(
      keeper.damaged.filter(({ table }) => table === "flows"),
      "rows",
    ),
    failure,
  };
}
