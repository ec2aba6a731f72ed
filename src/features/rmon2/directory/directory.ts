import { toTicks } from "../../../clock/clock.ts";
import { type DirectoryPlan, Layer } from "../../../engine/classifier.ts";
import type { DataSource } from "../../../engine/data-source.ts";
import type { FeatureContext } from "../../../engine/feature/context.ts";
import type { RowChange } from "../../../snmp/control/behaviour.ts";
import { ControlRows } from "../../../snmp/control/control-rows.ts";
import type { RowValues } from "../../../snmp/control/control-table.ts";
import { encodeIndex } from "../../../snmp/smi/index-coding.ts";
import { INTEGER32_MAX, octetString } from "../../../snmp/smi/syntax.ts";
import { serveScalars } from "../../../snmp/tree/serve.ts";
import type { Transaction } from "../../../snmp/tree/transaction.ts";
import { ErrorStatus, Refusal } from "../../../snmp/wire/error-status.ts";
import { startsWith } from "../../../snmp/wire/oid.ts";
import { MONITOR } from "../../rmon/conventions.ts";
import {
  DirectoryFlag,
  type DirectoryListener,
  type DirectoryUser,
  NO_PROTOCOL,
  type ProtocolDirectory,
  SWITCHES,
  type Switch,
} from "../protocol-directory.ts";
import { directoryScalars, protocolDir } from "./directory-mib.ts";
import { KNOWN_PROTOCOLS } from "./known-protocols.ts";
import { firstLocalIndex, isOverIp, isParent, type Path, pathOfIndex } from "./protocol-tree.ts";
import { ANY_PORT, isTimed, serviceKey, serviceKeyOf } from "./timed-protocols.ts";

type Values = RowValues<typeof protocolDir>;

const ALL_ON = {
  addressMapConfig: "supportedOn",
  hostConfig: "supportedOn",
  matrixConfig: "supportedOn",
  artConfig: "supportedOn",
} as const;

/** A protocol's local index grows by this each time its row is removed. Every initial local index is below it. */
const REMOVAL_STEP = 2_000_000;

function supports(path: Path, column: Switch): boolean {
  if (column === "artConfig") return isTimed(path);
  return isOverIp(path) && (column !== "addressMapConfig" || path.length - 1 === Layer.Network);
}

function pathOf({ ID = Uint8Array.of(), parameters = Uint8Array.of() }: Partial<Values>): Path {
  return pathOfIndex(encodeIndex(protocolDir, [octetString.encode(ID), octetString.encode(parameters)]));
}

class Protocol {
  constructor(
    public values: Values,
    readonly path: Path,
    readonly localIndex: number,
    private readonly onChange: (isForgottenBy: (user: DirectoryListener) => boolean) => Promise<void>,
  ) {}

  isOn(column: Switch): boolean {
    return supports(this.path, column) && this.values[column] === "supportedOn";
  }

  get flags(): number {
    const layer = this.path.length - 1;
    return (
      (this.isOn("addressMapConfig") ? DirectoryFlag.InAddressMap : 0) |
      (this.isOn("hostConfig") ? DirectoryFlag.InHosts << layer : 0) |
      (this.isOn("matrixConfig") ? DirectoryFlag.InMatrix << layer : 0)
    );
  }

  start(): Promise<void> {
    return this.onChange(() => false);
  }

  async update(values: Values): Promise<void> {
    const before = SWITCHES.map((column) => this.isOn(column));
    this.values = values;
    if (SWITCHES.some((column, i) => this.isOn(column) !== before[i]))
      await this.onChange(({ switchedBy }) => switchedBy !== undefined && !this.isOn(switchedBy));
  }

  stop(): Promise<void> {
    return this.onChange(() => true);
  }
}

/** A cache of what is derived from the active rows, valid until one of them changes. */
interface Digest {
  readonly plan: DirectoryPlan;
  readonly byLocalIndex: Map<number, Protocol>;
  branching?: ReadonlySet<number>;
  /** The local indexes for `timedProtocolOf`, by `serviceKey`. */
  timed?: ReadonlyMap<number, number>;
}

/** The local indexes of the protocols that have a descendant which counts in the matrix tables. */
function branchingAmong(protocols: readonly Protocol[]): Set<number> {
  const counted = protocols.filter((protocol) => protocol.isOn("matrixConfig"));
  const branches = ({ path }: Protocol): boolean =>
    isParent(path) && counted.some((other) => other.path.length > path.length && startsWith(other.path, path));
  return new Set(protocols.filter(branches).map(({ localIndex }) => localIndex));
}

function timedAmong(protocols: readonly Protocol[]): Map<number, number> {
  return new Map(
    protocols
      .filter(({ path }) => isTimed(path))
      .map((protocol) => [serviceKeyOf(protocol.path), protocol.isOn("artConfig") ? protocol.localIndex : NO_PROTOCOL]),
  );
}

/** RMON2's protocol directory. It is sent to a source when that source first needs it, and again after each change. */
export class Directory implements ProtocolDirectory {
  readonly capacity: number;
  private readonly informed = new Map<DataSource, Promise<void>>();
  private readonly rows: ControlRows<typeof protocolDir, Protocol>;
  private readonly users = new Set<DirectoryListener>();
  private readonly removals = new Map<string, number>();
  private cached: Digest | undefined;
  private lastChange = 0;

  constructor(private readonly context: FeatureContext) {
    this.capacity = KNOWN_PROTOCOLS.length + context.maxControlRows;
    const shown = (column: Switch) => (_: unknown, values: Partial<Values>) =>
      supports(pathOf(values), column) ? values[column] : "notSupported";
    this.rows = new ControlRows(protocolDir, context, {
      extraRows: KNOWN_PROTOCOLS.length,
      isPermanent: (index) => isParent(pathOfIndex(index)),
      veto: (change, transaction) => this.veto(change, transaction),
      onRemoved: (index) => {
        const key = pathOfIndex(index).join();
        this.removals.set(key, (this.removals.get(key) ?? 0) + 1);
      },
      activate: (values, _, index) => this.protocolAt(pathOfIndex(index), values),
      read: {
        localIndex: (_, values) => this.localIndexOf(pathOf(values)),
        type: (_, values) => [
          ...(isParent(pathOf(values)) ? (["extensible"] as const) : []),
          ...(supports(pathOf(values), "addressMapConfig") ? (["addressRecognitionCapable"] as const) : []),
        ],
        addressMapConfig: shown("addressMapConfig"),
        hostConfig: shown("hostConfig"),
        matrixConfig: shown("matrixConfig"),
        artConfig: shown("artConfig"),
      },
    });
    for (const { name, path, index } of KNOWN_PROTOCOLS) {
      const identifier = { ID: new Uint8Array(index.slice(1, 1 + index[0])), parameters: new Uint8Array(path.length) };
      const values = { ...identifier, ...ALL_ON, descr: Buffer.from(name), owner: MONITOR };
      this.rows.preset(index, values, this.protocolAt(path, values));
    }
    serveScalars(context.tree, directoryScalars, { lastChange: () => this.lastChange });
  }

  enableOn(source: DataSource): Promise<void> {
    return this.informed.get(source) ?? this.sendTo(source);
  }

  nameOf(localIndex: number): string {
    return Buffer.from(this.current().byLocalIndex.get(localIndex)?.values.descr ?? []).toString();
  }

  isTerminal(localIndex: number): boolean {
    const current = this.current();
    current.branching ??= branchingAmong([...current.byLocalIndex.values()]);
    return !current.branching.has(localIndex);
  }

  timedProtocolOf(ipVersion: 4 | 6, ipProtocol: number, serverPort: number): number {
    const current = this.current();
    current.timed ??= timedAmong([...current.byLocalIndex.values()]);
    const { timed } = current;
    const ofPort = timed.get(serviceKey(ipVersion, ipProtocol, serverPort));
    return ofPort ?? timed.get(serviceKey(ipVersion, ipProtocol, ANY_PORT)) ?? NO_PROTOCOL;
  }

  add(user: DirectoryUser): Promise<void> {
    this.listen(user);
    return this.enableOn(user.source);
  }

  listen(listener: DirectoryListener): void {
    this.users.add(listener);
  }

  delete(listener: DirectoryListener): void {
    this.users.delete(listener);
  }

  private protocolAt(path: Path, values: Values): Protocol {
    const localIndex = this.localIndexOf(path);
    return new Protocol(values, path, localIndex, (isForgottenBy) => this.changed(localIndex, isForgottenBy));
  }

  private sendTo(source: DataSource): Promise<void> {
    const sent = source.setDirectory(this.current().plan);
    this.informed.set(source, sent);
    return sent;
  }

  private current(): Digest {
    if (this.cached) return this.cached;
    const protocols = this.rows.activities();
    this.cached = {
      plan: protocols.map(({ path, localIndex, flags }) => ({ path, localIndex, flags })),
      byLocalIndex: new Map(protocols.map((protocol) => [protocol.localIndex, protocol])),
    };
    return this.cached;
  }

  private async changed(localIndex: number, isForgottenBy: (user: DirectoryListener) => boolean): Promise<void> {
    this.cached = undefined;
    this.lastChange = toTicks(this.context.dataClock.now());
    await Promise.all([
      ...[...this.informed.keys()].map((source) => this.sendTo(source)),
      ...[...this.users].filter(isForgottenBy).map((user) => user.forget({ localIndex })),
    ]);
  }

  /** Throws a Refusal for a protocol that cannot have a row. */
  private localIndexOf(path: Path): number {
    const first = firstLocalIndex(path);
    if (first === undefined) {
      throw new Refusal(
        ErrorStatus.InconsistentName,
        "a protocol must be the child of an extensible one, without parameters",
      );
    }
    const localIndex = first + REMOVAL_STEP * (this.removals.get(path.join()) ?? 0);
    if (localIndex <= INTEGER32_MAX) return localIndex;
    throw new Refusal(ErrorStatus.ResourceUnavailable, "this protocol has used up its local indexes");
  }

  private veto({ index, values, written, state }: RowChange<typeof protocolDir>, { origin }: Transaction): void {
    if (state === "absent") return;
    const path = pathOfIndex(index);
    this.localIndexOf(path);
    // A saved row has a value in every column, also in one that it does not show.
    if (origin !== "manager") return;
    for (const column of SWITCHES) {
      if (written.has(column) && supports(path, column) === (values[column] === "notSupported")) {
        throw new Refusal(ErrorStatus.InconsistentValue, "only the probe decides what is supported for a protocol");
      }
    }
  }
}
