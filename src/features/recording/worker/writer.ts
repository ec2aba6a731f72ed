// The thread that owns the folder. All its calls block, so a slow disk holds up nothing but the recording.
import { type MessagePort, receiveMessageOnPort } from "node:worker_threads";
import { reasonOf } from "../../../failure.ts";
import { Doorbell } from "../../../memory/doorbell.ts";
import { EVIDENCE_LIST, formatList, type List, NAME_LIST, type NamedAddress, readList } from "../on-disk/lists.ts";
import { EvidenceList } from "./evidence-list.ts";
import { FileRing } from "./file-ring.ts";
import { Folder, type StoredFile } from "./folder.ts";
import { mergeNames } from "./merge-names.ts";
import type { WriterCommand, WriterEvent, WriterSetup } from "./messages.ts";
import { StreamFiles } from "./stream-files.ts";
import { FolderCell, Message, StreamCell } from "./stream-layout.ts";

const WARN_EVERY_MS = 60_000;
/** The list of evidence is saved at once, but no more often than this. */
const SAVE_EVERY_MS = 1000;
/** A quiet stream's file is closed after so many files of the others, or its newest frames would be the next to go. */
const MOST_FILES_BEHIND = 4;
const NAMES_SHARE = 1 / 64;

export class Writer {
  private readonly folder: Folder;
  private readonly evidence: EvidenceList;
  private readonly ring: FileRing;
  private readonly streams: readonly StreamFiles[];
  private readonly doorbell: Doorbell;
  /** Files of an earlier run, whose indexes are checked when there is time. */
  private unchecked: StoredFile[] = [];
  private names: readonly NamedAddress[];
  private newNames: readonly NamedAddress[] | undefined;
  private syncs = 0;
  private preserved = 0;
  private isFinishing = false;
  private warnedAt = Number.NEGATIVE_INFINITY;
  private savedAt = Number.NEGATIVE_INFINITY;

  /** Throws a Failure. */
  constructor(
    private readonly setup: WriterSetup,
    private readonly port: MessagePort,
  ) {
    this.folder = new Folder(setup.path, (error) => this.onError(error));
    this.evidence = new EvidenceList(readList(EVIDENCE_LIST, setup.path, this.warn));
    this.names = readList(NAME_LIST, setup.path, this.warn);
    this.ring = new FileRing(this.folder, setup.sizes, this.evidence);
    this.streams = setup.streams.map((spec) => new StreamFiles(spec, this.folder, this.ring));
    this.doorbell = new Doorbell(setup.doorbell);
  }

  run(): void {
    this.open();
    for (let isLast = false; !isLast; ) {
      this.doorbell.wait(() => this.hasWork(), this.evidence.hasChanged ? SAVE_EVERY_MS : undefined);
      const { syncs } = this;
      isLast = this.isFinishing;
      for (const stream of this.streams) this.drain(stream);
      if (isLast) for (const stream of this.streams) stream.finish();
      const file = this.unchecked.pop();
      if (file) this.folder.trying(() => this.ring.repairIndex(file));
      this.saveLists(isLast || syncs > 0);
      this.publish();
      for (let i = 0; i < syncs; i++) this.post({ type: "synced" });
      this.syncs -= syncs;
    }
  }

  private open(): void {
    const { folder, ring } = this;
    folder.scan(this.setup.replaces);
    this.readCommands();
    folder.trying(() => {
      ring.limitKept();
      ring.makeRoom(0);
    });
    for (const file of folder.files.filter(({ indexLength }) => indexLength === 0))
      folder.trying(() => ring.repairIndex(file));
    this.unchecked = [...folder.files];
    this.publish();
    this.post({ type: "evidence", entries: this.evidence.entries, preserved: 0 });
    this.post({ type: "ready" });
  }

  private hasWork(): boolean {
    const hasCommands = this.readCommands() || this.syncs > 0 || this.isFinishing;
    return hasCommands || this.unchecked.length > 0 || this.streams.some(({ consumer }) => !consumer.isEmpty);
  }

  /** Returns whether there were any. */
  private readCommands(): boolean {
    let count = 0;
    for (let next = receiveMessageOnPort(this.port); next; next = receiveMessageOnPort(this.port), count++) {
      const command: WriterCommand = next.message;
      if (command.type === "preserve") {
        this.evidence.preserve(command.entry);
        this.preserved++;
      } else if (command.type === "names") this.newNames = command.names;
      else if (command.type === "sync") this.syncs++;
      else this.isFinishing = true;
    }
    return count > 0;
  }

  /** Writes the batches that are there now. An event that has fired by then must be known before a file is deleted. */
  private drain(stream: StreamFiles): void {
    const { consumer } = stream;
    for (let left = consumer.usedWords(); left > 0 && consumer.peek(); left -= consumer.end - consumer.start + 2) {
      this.readCommands();
      stream.onMessage();
      const oldest = this.folder.nextNumber - MOST_FILES_BEHIND - this.streams.length;
      for (const each of this.streams) if ((each.fileNumber ?? oldest) < oldest) each.close();
      if (consumer.kind === Message.End) this.publish();
      consumer.endBatch();
    }
  }

  private saveLists(isUrgent: boolean): void {
    const { evidence, newNames } = this;
    this.newNames = undefined;
    if (newNames) {
      this.names = mergeNames(newNames, this.names, this.setup.sizes.limit * NAMES_SHARE);
      this.save(NAME_LIST, this.names);
    }
    if (!evidence.hasChanged || !(isUrgent || performance.now() - this.savedAt >= SAVE_EVERY_MS)) return;
    this.savedAt = performance.now();
    const { entries } = evidence;
    // Making room for the list may change it.
    evidence.hasChanged = !this.save(EVIDENCE_LIST, entries) || evidence.entries !== entries;
    this.post({ type: "evidence", entries: evidence.entries, preserved: this.preserved });
    this.preserved = 0;
  }

  private save<Item>(list: List<Item>, items: readonly Item[]): boolean {
    const text = formatList(list, items);
    return this.folder.trying(() => {
      this.ring.makeRoom(Buffer.byteLength(text));
      this.folder.saveList(list.file, text);
    });
  }

  private publish(): void {
    const { files, used } = this.folder;
    const { cells } = this.setup;
    const spanOf = (source?: number): [first: number, last: number] => {
      let [first, last] = [Number.POSITIVE_INFINITY, Number.NEGATIVE_INFINITY];
      for (const { name, whole } of files) {
        if (name.isKept || (source !== undefined && name.source !== source)) continue;
        first = Math.min(first, whole.first);
        last = Math.max(last, whole.last);
      }
      return [first, last];
    };
    cells[FolderCell.Octets] = used;
    cells[FolderCell.KeptOctets] = this.ring.keptRoom;
    cells[FolderCell.Files] = files.length;
    cells.set(spanOf(), FolderCell.First);
    for (const { spec } of this.streams) spec.cells.set(spanOf(spec.source), StreamCell.First);
  }

  private onError(error: unknown): void {
    this.setup.cells[FolderCell.Errors]++;
    if (performance.now() - this.warnedAt < WARN_EVERY_MS) return;
    this.warnedAt = performance.now();
    this.warn(
      `cannot write the recording in ${this.setup.path}: ${reasonOf(error)} ` +
        "(it is shorter or loses frames, and counting goes on; fix that, or lower --record-size)",
    );
  }

  private readonly warn = (message: string): void => this.post({ type: "warning", message });

  private post(event: WriterEvent): void {
    this.port.postMessage(event);
  }
}
