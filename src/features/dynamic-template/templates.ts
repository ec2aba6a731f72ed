import type { DataSource } from "../../engine/data-source.ts";
import type { FeatureContext } from "../../engine/feature/context.ts";
import { ControlRows } from "../../snmp/control/control-rows.ts";
import { activeUnder, PassiveRow, type PassiveRows } from "../../snmp/control/passive-rows.ts";
import type { Values } from "../../snmp/control/row-edit.ts";
import { EMPTY } from "../../snmp/smi/conventions.ts";
import { mergedRows, type RowMap, type RowSource } from "../../snmp/tree/row-sources.ts";
import { serveTable } from "../../snmp/tree/serve.ts";
import type { Transaction } from "../../snmp/tree/transaction.ts";
import { ErrorStatus, Refusal } from "../../snmp/wire/error-status.ts";
import type { Oid } from "../../snmp/wire/oid.ts";
import type { Pools } from "../dsl/pools.ts";
import { NO_EXPECTATIONS } from "../ppp/intent.ts";
import type { Link } from "../ppp/link.ts";
import { octetsOf } from "../ppp/octets.ts";
import type { Ppp } from "../ppp/ppp.ts";
import type { Inspection } from "../ppp/worker/ppp-spec.ts";
import { PARTS } from "./attributes.ts";
import { Derivation, type Derived, ifIndexIn, nameIndex, targetIndex } from "./derivation.ts";
import { binding } from "./private-mib.ts";
import { auditFor, type TemplateAudit } from "./template-audit.ts";
import { association, peerPool, target, template, usage } from "./template-mib.ts";
import { settleTemplate } from "./template-rules.ts";

const MAX_BINDINGS = 4096;

/** A template has a cell only in the tables of its type, and its passwords read back empty. */
const ATTRIBUTE_GETTERS = Object.fromEntries(
  PARTS.flatMap(({ columns, types }) =>
    Object.entries(columns).map(([key, { secret }]) => [
      key,
      (_: unknown, values: Values) =>
        types.includes(String(values.type)) ? (secret ? EMPTY : values[key]) : undefined,
    ]),
  ),
);

function takesPools(values: Values | undefined): boolean {
  return values?.type === "ppp" && values.pppPeerDefIpAddrSrc === "pool";
}

/** CISCO-DYNAMIC-TEMPLATE-MIB: the templates, their targets, and the derived template of each target. */
export class DynamicTemplates {
  private readonly templates: PassiveRows<typeof template>;
  private readonly pools: PassiveRows<typeof peerPool>;
  private readonly targets: PassiveRows<typeof target>;
  private readonly bindings: PassiveRows<typeof binding>;
  private latest: Derivation | undefined;
  private readonly audits = new WeakMap<Derived, TemplateAudit>();

  constructor(
    private readonly context: FeatureContext,
    private readonly ppp: Ppp,
    private readonly addressPools: Pools,
  ) {
    this.templates = this.serveTemplates();
    this.pools = this.servePools();
    this.targets = this.serveTargets();
    this.bindings = this.serveBindings();
    serveTable(
      context.tree,
      association,
      this.derivedRows(({ associations }) => associations),
      {
        name: (row) => row.template,
        precedence: (row) => row.precedence,
      },
    );
    serveTable(
      context.tree,
      usage,
      this.derivedRows(({ usages }) => usages),
      {
        targetType: () => "interface",
        targetId: (row) => octetsOf(row.ifIndex, 4),
      },
    );
    ppp.lines.declareOnSet(binding);
    ppp.lines.declareOnSet(target, ifIndexIn);
    ppp.lines.users.push((link, transaction) => this.targets.settingsOf(targetIndex(link), transaction) !== undefined);
    ppp.intents.push({
      expectationsOf: (link) => this.auditOf(this.derivedFor(link))?.expectations ?? NO_EXPECTATIONS,
      watchOf: (link) => this.auditOf(this.derivedFor(link))?.watch,
      inspectionOf: (source) => this.inspectionOf(source),
      secretsOf: (link, end) => (end === link.local && this.auditOf(this.derivedFor(link))?.secrets) || [],
      echoRetriesOf: (link) => {
        const values = this.derivedFor(link)?.template;
        return values?.commonValid.includes("keepalive") ? values.commonKeepaliveRetries : undefined;
      },
    });
  }

  private get derivation(): Derivation {
    this.latest ??= new Derivation(
      activeUnder(this.bindings, []).filter(({ ifIndex }) => this.targets.activityOf(targetIndex(ifIndex))),
      {
        templateNamed: (name) => this.templates.activityOf(nameIndex(name))?.values,
        poolsOf: (name) => activeUnder(this.pools, nameIndex(name)),
      },
    );
    return this.latest;
  }

  private derivedFor({ ifIndex, source }: Link): Derived | undefined {
    const { byInterface } = this.derivation;
    return byInterface.get(ifIndex) ?? byInterface.get(source.ifIndex);
  }

  private auditOf(derived: Derived | undefined): TemplateAudit | undefined {
    if (derived && !this.audits.has(derived)) this.audits.set(derived, auditFor(derived, this.addressPools));
    return derived && this.audits.get(derived);
  }

  private inspectionOf(source: DataSource): Inspection | undefined {
    const targets = [...this.derivation.byInterface].flatMap(([ifIndex, derived]) => {
      const link = this.ppp.links.at(ifIndex);
      const audit = (link?.source.ifIndex ?? ifIndex) === source.ifIndex ? this.auditOf(derived) : undefined;
      return audit?.needsData ? [{ link, audit }] : [];
    });
    if (targets.length === 0) return undefined;
    return {
      isForAll: targets.some(({ link }) => !link),
      lines: targets.flatMap(({ link }) => (link ? [{ place: link.place, client: link.client }] : [])),
      followsForwarding: targets.some(({ audit }) => audit.followsForwarding),
    };
  }

  private derivedRows<Row>(pick: (derivation: Derivation) => RowMap<Row>): RowSource<Row> {
    return { get: (index) => pick(this.derivation).get(index), next: (index) => pick(this.derivation).next(index) };
  }

  private readonly activate = <Row>(values: Row, _: Transaction, index: Oid): PassiveRow<Row> =>
    new PassiveRow(values, index, async () => {
      this.latest = undefined;
      await Promise.all([this.ppp.auditSoon(), this.ppp.inspectSoon()]);
    });

  private serveTemplates(): PassiveRows<typeof template> {
    return new ControlRows(template, this.context, {
      activate: this.activate,
      shown: (own) =>
        mergedRows(
          own,
          this.derivedRows(({ templates }) => templates),
        ),
      read: {
        ...ATTRIBUTE_GETTERS,
        src: (_, { type }) => (type === "derived" ? "derived" : "local"),
        usageCount: (_, { name }) => name && this.derivation.usageCountOf(name),
      },
      adjust: (change, transaction) => {
        if (change.state === "absent" || !takesPools(change.values)) {
          const stale = this.pools.indexesUnder(change.index);
          const isGone = change.state === "absent";
          const reason = isGone ? "its template was removed" : "its template takes no addresses from pools";
          const isLasting = isGone || change.values.storage !== "volatile";
          for (const index of stale) this.pools.implyRemoval(transaction, index, reason, isLasting);
        }
        return settleTemplate(change, transaction);
      },
    });
  }

  private servePools(): PassiveRows<typeof peerPool> {
    return new ControlRows(peerPool, this.context, {
      activate: this.activate,
      shown: (own) =>
        mergedRows(
          own,
          this.derivedRows(({ pools }) => pools),
        ),
      read: {},
      veto: ({ index, state }, transaction) => {
        if (state === "absent" || transaction.origin === "startUp") return;
        if (takesPools(this.templates.settingsOf(index.slice(0, -1), transaction))) return;
        throw new Refusal(ErrorStatus.InconsistentValue, "only a PPP template whose addresses come from pools has any");
      },
    });
  }

  private serveTargets(): PassiveRows<typeof target> {
    return new ControlRows(target, this.context, {
      extraRows: MAX_BINDINGS,
      activate: this.activate,
      read: {},
      adjust: ({ index, state }, transaction) => {
        const ifIndex = ifIndexIn(index);
        if (!ifIndex)
          throw new Refusal(ErrorStatus.InconsistentValue, "a target is an interface, by four octets of ifIndex");
        const bound = state === "absent" ? this.bindings.indexesUnder([ifIndex], transaction) : [];
        for (const each of bound) this.bindings.implyRemoval(transaction, each, "its target was removed", true);
        return {};
      },
      veto: ({ index, state }, transaction) => {
        const ifIndex = ifIndexIn(index) ?? 0;
        if (state !== "absent" && !this.context.sources.get([ifIndex])) this.ppp.lines.check(ifIndex, transaction);
      },
    });
  }

  /** A target is created with its first binding, and removed with its last. */
  private serveBindings(): PassiveRows<typeof binding> {
    return new ControlRows(binding, this.context, {
      extraRows: MAX_BINDINGS,
      activate: this.activate,
      read: {},
      adjust: ({ index: [ifIndex], state, stateBefore }, transaction) => {
        const index = targetIndex(ifIndex);
        const hasTarget = this.targets.settingsOf(index, transaction) !== undefined;
        if (state !== "absent") {
          if (!hasTarget) this.targets.imply(transaction, index, { active: true, columns: {} });
        } else if (
          hasTarget &&
          stateBefore !== "absent" &&
          this.bindings.indexesUnder([ifIndex], transaction).length === 0
        ) {
          this.targets.implyRemoval(transaction, index, "its last binding was removed", false);
        }
        return {};
      },
    });
  }
}
