import { inSlices, type Work } from "../../clock/slices.ts";
import type { DataSource } from "../../engine/data-source.ts";
import type { FeatureContext } from "../../engine/feature/context.ts";
import type { RingConsumer } from "../../memory/ring.ts";
import { serveScalars } from "../../snmp/tree/serve.ts";
import { ifXTable } from "../interfaces/interfaces-mib.ts";
import type { Notifier } from "../notifications/notifier.ts";
import { Bundles } from "./bundles.ts";
import type { Audited, Judge } from "./checks.ts";
import { ConductRecorder } from "./conduct-recorder.ts";
import type { End, Secret } from "./end.ts";
import { auditSecrets } from "./expectations.ts";
import { Findings } from "./findings.ts";
import { evidenceFor, type Intent, type Watch } from "./intent.ts";
import { Lines } from "./lines.ts";
import { Link } from "./link.ts";
import { serveLinkConfig } from "./link-config.ts";
import { serveLinkTables } from "./link-tables.ts";
import type { Links } from "./links.ts";
import { PppPort } from "./ppp-port.ts";
import { probePpp } from "./private-mib.ts";
import { serveSecurity } from "./security.ts";
import { Carrier, type Inspection, type PppEvent, placeOf } from "./worker/ppp-spec.ts";

const DEFAULT_ECHO_RETRIES = 5;

/** For an analyser of another feature that finds PPP, and counts it with a PppCounter of its own. */
export interface PppEvents {
  onEvent(source: DataSource, type: PppEvent, message: RingConsumer): void;
  inspectionOf(source: DataSource): Inspection | undefined;
  onInspectionChange(source: DataSource, listener: () => Promise<void>): void;
}

/** The PPP links of all sources, and their audit against what the modules intend. */
export class Ppp implements PppEvents {
  readonly lines: Lines;
  readonly findings: Findings;
  readonly intents: Intent[] = [];
  private readonly ports: readonly PppPort[];
  private readonly bundles: Bundles;
  private readonly recorder: ConductRecorder;
  private readonly inspectionListeners = new Map<DataSource, () => Promise<void>>();
  /** By source, once it is started: the inspection that its workers have, in JSON. */
  private readonly published = new Map<DataSource, string | undefined>();
  private publishing: Promise<unknown> | undefined;
  /**
   * Until a link has been seen there is nothing to audit. This saves an audit of all declared links for each initial
   * row.
   */
  private hasSeenLink = false;
  private fullAudit: Promise<void> | undefined;

  constructor(
    private readonly context: FeatureContext,
    notifier: Notifier,
    readonly links: Links,
  ) {
    const { tree, dataClock } = context;
    this.lines = new Lines(context, links);
    this.findings = new Findings(context, notifier);
    this.bundles = new Bundles(links);
    this.recorder = new ConductRecorder(links, (link) => this.watchOf(link));
    this.ports = context.sources.values().map(
      (source) =>
        new PppPort(source, {
          links,
          bundles: this.bundles,
          recorder: this.recorder,
          secretsOf: (link, end) => this.secretsOf(link, end),
          echoRetriesOf: (link) => this.echoRetriesOf(link),
          // Where the clock is the machine's, a change must not be dated before a poll that did not see it.
          onChange: (link, time) => this.changed(link, source.kind === "file" ? time : dataClock.now()),
        }),
    );
    links.onRemoved.push((link) => this.findings.revise(link, dataClock.now()));
    this.lines.declareOnSet(ifXTable);
    serveLinkTables(tree, links);
    serveLinkConfig(tree, this);
    serveSecurity(context, this);
    serveScalars(tree, probePpp, {
      links: () => links.size,
      linkLimit: () => links.limit,
      evictions: () => links.evictions,
      refusals: () => links.refusals,
      malformedPackets: () => this.malformedPackets,
      findings: () => this.findings.rows.size,
      droppedFindings: () => this.findings.dropped,
    });
  }

  get malformedPackets(): number {
    return this.ports.reduce((sum, port) => sum + port.malformedPackets, 0);
  }

  async start(): Promise<void> {
    await Promise.all(this.ports.map((port) => this.publishTo(port)));
  }

  inspectionOf(source: DataSource): Inspection | undefined {
    return this.intents.flatMap((intent) => intent.inspectionOf?.(source) ?? []).at(0);
  }

  onInspectionChange(source: DataSource, listener: () => Promise<void>): void {
    this.inspectionListeners.set(source, listener);
  }

  /** Tells the capture workers which links to inspect, once the transaction that changes that has been fully applied. */
  async inspectSoon(): Promise<void> {
    if (this.published.size === 0) return;
    this.publishing ??= Promise.resolve().then(() => {
      this.publishing = undefined;
      const stale = this.ports.filter(
        ({ source }) => JSON.stringify(this.inspectionOf(source)) !== this.published.get(source),
      );
      return Promise.all(
        stale.flatMap((port) => [this.publishTo(port), this.inspectionListeners.get(port.source)?.()]),
      );
    });
    await this.publishing;
  }

  /** Everything on a source that may have intent. A source without links stands for those that it should have. */
  subjectsOn(source: DataSource): Audited[] {
    const links = this.links.values().filter((link) => link.source === source);
    const absent = { ...this.absentLink(source, placeOf(Carrier.Serial, 0)), subject: source };
    return [
      ...(links.length > 0 ? links.map((link) => this.audited(link)) : [absent]),
      ...this.intents.flatMap((intent) => intent.othersOn?.(source) ?? []),
    ];
  }

  /** The intent for a link that has not been seen. */
  absentLink(source: DataSource, place: number): Audited {
    return this.audited(new Link(source.ifIndex, source, place, 0));
  }

  onEvent(source: DataSource, type: PppEvent, message: RingConsumer): void {
    this.ports.find((port) => port.source === source)?.onEvent(type, message);
  }

  /** Call after anything but a link's counts may have changed. */
  changed(link: Link, time: number): void {
    this.hasSeenLink = true;
    this.links.review(link);
    this.bundles.review(link);
    for (const listener of this.links.onChanged) listener(link, time);
    this.audit(link, time);
  }

  /** Audits one link, or all, once the transaction that changes their intent has been fully applied. */
  async auditSoon(ifIndex?: number): Promise<void> {
    if (!this.hasSeenLink) return;
    if (ifIndex === undefined) {
      this.fullAudit ??= Promise.resolve().then(() => {
        this.fullAudit = undefined;
        return inSlices(this.auditAll());
      });
      return this.fullAudit;
    }
    await Promise.resolve();
    const link = this.links.at(ifIndex);
    if (link) this.audit(link, this.context.dataClock.now());
  }

  private *auditAll(): Work {
    for (let found = this.links.next([]); found; found = this.links.next(found.index)) {
      this.recorder.review(found.row);
      this.audit(found.row, this.context.dataClock.now());
      yield;
    }
  }

  private publishTo(port: PppPort): Promise<void> {
    const inspection = this.inspectionOf(port.source);
    this.published.set(port.source, JSON.stringify(inspection));
    return port.run(inspection);
  }

  private audited(link: Link): Audited {
    return { subject: link, audit: (judge) => this.compare(link, judge) };
  }

  private audit(link: Link, time: number): void {
    this.findings.revise(link, time, (judge) => this.compare(link, judge));
  }

  private compare(link: Link, judge: Judge): void {
    for (const intent of this.intents) {
      for (const each of intent.expectationsOf(link)) judge(each.attribute, each.intended, evidenceFor(each, link));
    }
    auditSecrets(link, (end) => this.secretsOf(link, end), judge);
  }

  private watchOf(link: Link): Watch | undefined {
    let watch: Watch | undefined;
    for (const intent of this.intents) {
      const own = intent.watchOf?.(link);
      if (own) watch = watch ? { ...watch, ...own } : own;
    }
    return watch;
  }

  private secretsOf(link: Link, end: End): Secret[] {
    return this.intents.flatMap((intent) => intent.secretsOf?.(link, end) ?? []);
  }

  private echoRetriesOf(link: Link): number {
    return this.intents.flatMap((intent) => intent.echoRetriesOf?.(link) ?? []).at(0) ?? DEFAULT_ECHO_RETRIES;
  }
}
