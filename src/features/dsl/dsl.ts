import { isIPv4 } from "node:net";
import type { DataSource } from "../../engine/data-source.ts";
import type { FeatureContext } from "../../engine/feature/context.ts";
import { anySourceAt } from "../../engine/feature/source-column.ts";
import { ControlRows } from "../../snmp/control/control-rows.ts";
import { PassiveRow, type PassiveRows } from "../../snmp/control/passive-rows.ts";
import { toSavedRow } from "../../snmp/control/saved-rows.ts";
import { EMPTY } from "../../snmp/smi/conventions.ts";
import { rowsBy } from "../../snmp/tree/row-sources.ts";
import { serveScalars, serveTable } from "../../snmp/tree/serve.ts";
import type { Transaction } from "../../snmp/tree/transaction.ts";
import { addressOctets } from "../../snmp/wire/endpoint.ts";
import { ErrorStatus, Refusal } from "../../snmp/wire/error-status.ts";
import type { Oid } from "../../snmp/wire/oid.ts";
import type { AtmPort } from "../atm/atm-port.ts";
import { ServiceClass } from "../atm/calls.ts";
import { EventField } from "../atm/worker/atm-spec.ts";
import type { Audited } from "../ppp/checks.ts";
import { NO_EXPECTATIONS } from "../ppp/intent.ts";
import type { Link } from "../ppp/link.ts";
import type { Ppp } from "../ppp/ppp.ts";
import { Carrier, placeOf, withinCarrier } from "../ppp/worker/ppp-spec.ts";
import { DEFAULT_CLASS, pvc, vcClass } from "./circuits-mib.ts";
import { checkRates } from "./contracts.ts";
import { SLOT, slots } from "./conventions.ts";
import { classNumbers, poolNumbers, processors, pvcNumbers, templateNumbers, virtualTemplate } from "./dsl-mib.ts";
import { Pools } from "./pools.ts";
import { type CircuitContext, ProvisionedCircuit, type PvcValues } from "./provisioned-circuit.ts";
import { pvcColumns } from "./pvc-columns.ts";
import { chapConduct, expectationsIn, secretsIn, settleTemplate, type VirtualTemplate } from "./virtual-templates.ts";

const MAX_PVCS = 32_768;

const classIndex = (name: Uint8Array): Oid => [SLOT, name.length, ...name];

/** CISCO-DSL-PROVISION-MIB: the PVCs with their classes, virtual templates and address pools. */
export class Dsl {
  readonly pools: Pools;
  private readonly templates: PassiveRows<typeof virtualTemplate>;
  private readonly classes: PassiveRows<typeof vcClass>;
  private readonly pvcs: ControlRows<typeof pvc, ProvisionedCircuit>;
  /** For each source that may be ATM, by circuit. */
  private readonly circuits = new Map<DataSource, Map<number, ProvisionedCircuit>>();
  private isStarted = false;
  private publishing: Promise<void> | undefined;

  constructor(
    private readonly context: FeatureContext,
    private readonly ppp: Ppp,
    private readonly ports: readonly AtmPort[],
    private readonly agentAddress: string,
  ) {
    this.pools = new Pools(context, ppp);
    this.templates = new ControlRows(virtualTemplate, context, {
      read: { pppChapPassword: () => EMPTY, pppPapPassword: () => EMPTY },
      adjust: settleTemplate,
      activate: (values, _, index) => new PassiveRow(values, index, () => ppp.auditSoon()),
    });
    this.classes = new ControlRows(vcClass, context, {
      read: { type: () => "atm" },
      veto: ({ values }) => checkRates(values),
      activate: (values, _, index) => new PassiveRow(values, index, () => this.onClassChange()),
    });
    this.pvcs = this.servePvcs();
    this.serveNumbers();
    for (const port of ports) this.listenTo(port);
    ppp.links.onChanged.push((link, time) => this.circuitOf(link)?.onLinkChange(link, time));
    ppp.intents.push({
      expectationsOf: (link) => {
        const template = this.templateOf(link);
        return template ? expectationsIn(template, link, this.pools) : NO_EXPECTATIONS;
      },
      watchOf: (link) => {
        const template = this.templateOf(link);
        return template && chapConduct(template) ? {} : undefined;
      },
      othersOn: (source) => [...(this.circuits.get(source)?.values() ?? [])].flatMap((each) => this.subjectsOf(each)),
      secretsOf: (link, end) => {
        const template = end === link.local ? this.templateOf(link) : undefined;
        return template ? secretsIn(template) : [];
      },
    });
  }

  /** The initial rows are created in any order, so missing classes and templates are created only now. */
  async start(): Promise<void> {
    for (const { values, name } of this.pvcs.activities()) {
      await this.context.transactions
        .run("startUp", (transaction) => this.supply(values, transaction))
        .catch((error) => {
          if (!(error instanceof Refusal)) throw error;
          this.context.warn(`the PVC ${name} is not checked: ${error.message}`);
        });
    }
    this.isStarted = true;
    if (this.pvcs.activities().length > 0) await this.publish();
  }

  private servePvcs(): ControlRows<typeof pvc, ProvisionedCircuit> {
    const { context, ppp } = this;
    const shared: CircuitContext = {
      clock: context.dataClock,
      ppp,
      classNamed: (name) => this.classes.activityOf(classIndex(name)),
      linkOn: ({ source, circuit }) => ppp.links.find(source, placeOf(Carrier.Circuit, circuit), 0),
      onChange: (changed, isActive) => {
        const circuits = this.circuits.get(changed.source);
        if (isActive) circuits?.set(changed.circuit, changed);
        else circuits?.delete(changed.circuit);
        return this.publish();
      },
    };
    return new ControlRows(pvc, context, {
      extraRows: MAX_PVCS,
      read: pvcColumns,
      adjust: ({ values, written, state, stateBefore }, transaction) => {
        const settled = { class: values.class?.length ? values.class : DEFAULT_CLASS };
        const isNew = state === "active" && (stateBefore !== "active" || written.has("class"));
        if (isNew && transaction.origin === "manager") this.supply({ ...values, ...settled }, transaction);
        return settled;
      },
      activate(values, _, [, ifIndex]) {
        const source = anySourceAt(context, ifIndex);
        if (!source.mayCarryCells)
          throw new Refusal(ErrorStatus.InconsistentValue, `${source.name} is not an ATM link`);
        return new ProvisionedCircuit(shared, source, values);
      },
    });
  }

  /** Makes a PVC's class and virtual template if they are not there. Throws a Refusal for a class that is not for PPP. */
  private supply(values: Partial<PvcValues>, transaction: Transaction): void {
    const index = classIndex(values.class ?? DEFAULT_CLASS);
    if (!this.classes.plannedSettingsOf(index, transaction)) {
      const settings = { encapsulation: "aal5ciscoppp", virtualTemplate: this.context.maxControlRows };
      this.classes.imply(transaction, index, toSavedRow(vcClass, settings, true));
    }
    const parent = this.classes.settingsOf(index, transaction);
    const isForPpp = parent?.encapsulation === "aal5mux" || parent?.encapsulation === "aal5ciscoppp";
    if (!isForPpp && transaction.origin === "manager") {
      throw new Refusal(ErrorStatus.InconsistentValue, "the class's encapsulation must be aal5mux or aal5ciscoppp");
    }
    const template = [SLOT, values.virtualTemplate || Number(parent?.virtualTemplate)];
    if (template[1] > 0 && !this.templates.plannedSettingsOf(template, transaction)) {
      this.templates.imply(transaction, template, { active: true, columns: {} });
    }
  }

  private serveNumbers(): void {
    const { tree, maxControlRows } = this.context;
    const slot = rowsBy([SLOT], () => SLOT);
    const limit = (): number => maxControlRows;
    serveScalars(tree, processors, { maxNrps: () => 1, nrpNumber: () => 1 });
    serveTable(tree, slots, slot, {
      ipAddress: () => (isIPv4(this.agentAddress) ? addressOctets(this.agentAddress) : undefined),
    });
    serveTable(tree, templateNumbers, slot, {
      maxVirtualTemplates: limit,
      virtualTemplates: () => this.templates.activities().length,
    });
    serveTable(tree, poolNumbers, slot, { maxLocalIpAddrPools: limit, localIpAddrPools: () => this.pools.size });
    serveTable(tree, classNumbers, slot, { maxVcClasses: limit, vcClasses: () => this.classes.activities().length });
    serveTable(tree, pvcNumbers, slot, {
      pppOverAtmPvcs: () => this.pvcs.activities().filter(({ multiplexed }) => multiplexed !== "ip").length,
    });
  }

  private listenTo(port: AtmPort): void {
    const circuits = new Map<number, ProvisionedCircuit>();
    this.circuits.set(port.source, circuits);
    port.onCircuitEvent((event) => {
      const circuit = circuits.get(event[EventField.Circuit]);
      circuit?.onEvent(event);
    });
  }

  /** A circuit, and its link if that has not been seen. */
  private subjectsOf(circuit: ProvisionedCircuit): Audited[] {
    const own: Audited = { subject: circuit, audit: (judge) => circuit.compare(judge) };
    const place = placeOf(Carrier.Circuit, circuit.circuit);
    const lacksLink = circuit.multiplexed !== "ip" && !this.ppp.links.find(circuit.source, place, 0);
    return lacksLink ? [own, this.ppp.absentLink(circuit.source, place)] : [own];
  }

  private circuitOf({ source, place, carrier }: Link): ProvisionedCircuit | undefined {
    return carrier === Carrier.Circuit ? this.circuits.get(source)?.get(withinCarrier(place)) : undefined;
  }

  private templateOf(link: Link): VirtualTemplate | undefined {
    const circuit = this.circuitOf(link);
    return circuit && this.templates.activityOf([SLOT, circuit.virtualTemplate])?.values;
  }

  private onClassChange(): Promise<void> {
    for (const circuit of this.pvcs.activities()) circuit.inherit();
    return this.publish();
  }

  /** Publishes the circuits to the capture workers, ATM-RMON and the link audit, once for all rows of a transaction. */
  private async publish(): Promise<void> {
    if (!this.isStarted) return;
    this.publishing ??= Promise.resolve().then(async () => {
      this.publishing = undefined;
      await Promise.all([...this.ports.map((port) => this.publishTo(port)), this.ppp.auditSoon()]);
    });
    return this.publishing;
  }

  private async publishTo(port: AtmPort): Promise<void> {
    const circuits = [...(this.circuits.get(port.source)?.values() ?? [])];
    await port.provision(circuits.map(({ plan }) => plan));
    const classOf = ({ inherited: values }: ProvisionedCircuit): ServiceClass =>
      values && /^(cbr|vbr)/.test(values.qosType) ? ServiceClass.CbrAndVbr : ServiceClass.AbrAndUbr;
    port.owners.provision(new Map(circuits.map((each) => [each.circuit, classOf(each)])));
  }
}
