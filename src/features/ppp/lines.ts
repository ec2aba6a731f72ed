import { circuitOf, vciOf, vpiOf } from "../../codec/atm/cell.ts";
import { VLAN_MASK } from "../../codec/ethernet.ts";
import type { FeatureContext } from "../../engine/feature/context.ts";
import { anySourceAt } from "../../engine/feature/source-column.ts";
import type { Activity } from "../../snmp/control/behaviour.ts";
import { ControlRows } from "../../snmp/control/control-rows.ts";
import type { RowValues } from "../../snmp/control/control-table.ts";
import { toSavedRow } from "../../snmp/control/saved-rows.ts";
import { EMPTY } from "../../snmp/smi/conventions.ts";
import { type ObjectGroup, objectName } from "../../snmp/smi/declaration.ts";
import { settingKey, type Unsaved } from "../../snmp/tree/saved.ts";
import type { Transaction } from "../../snmp/tree/transaction.ts";
import { ErrorStatus, Refusal } from "../../snmp/wire/error-status.ts";
import type { Oid } from "../../snmp/wire/oid.ts";
import { Link } from "./link.ts";
import { type Links, MAX_LINKS } from "./links.ts";
import { numberOf, octetsOf } from "./octets.ts";
import { pppLine } from "./private-mib.ts";
import { Carrier, placeOf, withinCarrier } from "./worker/ppp-spec.ts";

type Line = RowValues<typeof pppLine>;

function inconsistent(reason: string): Refusal {
  return new Refusal(ErrorStatus.InconsistentValue, reason);
}

function placeOfLine({ vlan, innerVlan, client, vpi, vci }: Line): number {
  if (client.length > 0 ? vpi + vci > 0 : vlan + innerVlan > 0 || (vci === 0 && vpi > 0)) {
    throw inconsistent("give a client with its VLANs, or a VPI and a VCI, or neither");
  }
  if (innerVlan > 0 && vlan === 0) throw inconsistent("an inner VLAN needs an outer one");
  if (client.length > 0) return placeOf(Carrier.Ethernet, innerVlan > 0 ? (vlan << 12) | innerVlan : vlan);
  return vci > 0 ? placeOf(Carrier.Circuit, circuitOf(vpi, vci)) : placeOf(Carrier.Serial, 0);
}

function lineOf({ ifIndex, source, place, client, carrier }: Link): Line {
  const within = withinCarrier(place);
  const line = { index: ifIndex, source: source.ifIndex, vlan: 0, innerVlan: 0, client: EMPTY, vpi: 0, vci: 0 };
  if (carrier !== Carrier.Ethernet) return { ...line, vpi: vpiOf(within), vci: vciOf(within) };
  const [vlan, innerVlan] = within > VLAN_MASK ? [within >> 12, within & VLAN_MASK] : [within, 0];
  return { ...line, vlan, innerVlan, client: octetsOf(client, 6) };
}

/** The declared links: rmonProbePppLineTable. */
export class Lines {
  /** Each callback says whether its table will have rows for a link. If so, the link must stay declared. */
  readonly users: ((ifIndex: number, transaction: Transaction) => boolean)[] = [];
  private readonly rows: ControlRows<typeof pppLine, Activity<Line>>;
  /** The writable objects that have an instance for each link. */
  private readonly settings: string[] = [];

  constructor(
    private readonly context: FeatureContext,
    private readonly links: Links,
  ) {
    this.rows = new ControlRows(pppLine, context, {
      extraRows: MAX_LINKS,
      read: {},
      adjust: ({ index, state, stateBefore }, transaction) => {
        if (stateBefore === "active" && state !== "active") this.forgetSettings(index, transaction, "removed");
        // The link's configured values are hidden only while a manager keeps its row inactive or removed.
        if (stateBefore === "inactive" && (state === "active" || transaction.origin === "probe")) {
          this.forgetSettings(index, transaction, "reverted");
        }
        return {};
      },
      veto: ({ index, state, stateBefore }, transaction) => {
        if (stateBefore === "active" && state !== "active" && this.users.some((uses) => uses(index[0], transaction))) {
          throw inconsistent("other tables still have rows for this link");
        }
      },
      activate: (line, transaction) => this.activate(line, transaction),
    });
  }

  /** Makes a SET of any of a group's objects also declare the link concerned, in the same transaction. */
  declareOnSet(group: ObjectGroup, ifIndexOf: (index: Oid) => number | undefined = (index) => index.at(0)): void {
    for (const key of Object.keys(group.columns)) {
      const object = this.context.tree.named(objectName(group, key));
      const stage = object?.stage;
      if (!object || !stage) continue;
      if (group.columns[key].access === "read-write") this.settings.push(object.name);
      object.stage = (transaction, index, given, position) => {
        const link = this.links.at(ifIndexOf(index) ?? 0);
        if (link && !link.isDeclared)
          this.rows.restore(transaction, [link.ifIndex], toSavedRow(pppLine, lineOf(link), true));
        stage(transaction, index, given, position);
      };
    }
  }

  /** Throws a Refusal if a manager names a link that will not be there. */
  check(ifIndex: number, transaction: Transaction): void {
    if (transaction.origin !== "manager" || this.rows.willBeActive([ifIndex], transaction)) return;
    throw inconsistent(`there is no link with ifIndex ${ifIndex}; declare it in rmonProbePppLineTable`);
  }

  private forgetSettings(index: Oid, transaction: Transaction, how: Unsaved): void {
    transaction.add({
      record: (changes) => {
        for (const name of this.settings) changes.set(settingKey(name, index), how);
      },
      commit: () => {},
    });
  }

  private activate(line: Line, transaction: Transaction): Activity<Line> {
    const { links, context } = this;
    const place = placeOfLine(line);
    const client = numberOf(line.client);
    // A saved line whose source is absent still reserves its ifIndex, in case the source returns.
    const source =
      transaction.origin === "startUp" ? context.sources.get([line.source]) : anySourceAt(context, line.source);
    const same = source && links.find(source, place, client);
    if (same && same.ifIndex !== line.index) throw inconsistent(`this line is link ${same.ifIndex} already`);
    if (links.at(line.index) !== same) throw inconsistent(`ifIndex ${line.index} belongs to another line`);
    return {
      start() {
        links.reserved.add(line.index);
        if (!source) return;
        const now = context.dataClock.now();
        // Traffic may have created a link with this line or this ifIndex while the row was being saved.
        const [byLine, byNumber] = [links.find(source, place, client), links.at(line.index)];
        if (byLine !== byNumber) for (const stray of [byLine, byNumber]) if (stray) links.remove(stray, now);
        const link = links.at(line.index) ?? links.add(new Link(line.index, source, place, client), now);
        link.isDeclared = true;
        links.review(link);
      },
      stop() {
        links.reserved.delete(line.index);
        const link = links.at(line.index);
        if (link) links.remove(link, context.dataClock.now());
      },
    };
  }
}
