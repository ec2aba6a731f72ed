import { isDeepStrictEqual } from "node:util";
import type { Timer } from "../../clock/clock.ts";
import { formatIp } from "../../codec/ip-address.ts";
import { EMPTY } from "../../snmp/smi/conventions.ts";
import { INTEGER32_MAX } from "../../snmp/smi/syntax.ts";
import { type Edit, EditableTable } from "../../snmp/tree/editable-table.ts";
import { mapRows, rowsBy } from "../../snmp/tree/row-sources.ts";
import type { Transaction } from "../../snmp/tree/transaction.ts";
import { addressOctets, type Endpoint } from "../../snmp/wire/endpoint.ts";
import { MONITOR } from "../rmon/conventions.ts";
import { Exporter, type SflowStatistics } from "./exporter.ts";
import { DATAGRAM_VERSION, receiverTable } from "./sflow-mib.ts";
import { DATAGRAM_SIZES, SFLOW_PORT, type SflowContext } from "./sflow-settings.ts";

/** How many receivers managers can claim, beside the permanent ones. */
const SPARE_RECEIVERS = 8;

const ADDRESS_SIZES = { ipv4: 4, ipv6: 16 };

interface Values {
  readonly owner: Uint8Array;
  readonly timeout: number;
  readonly maximumDatagramSize: number;
  readonly addressType: keyof typeof ADDRESS_SIZES;
  readonly address: Uint8Array;
  readonly port: number;
  readonly datagramVersion: number;
}

const UNCLAIMED: Values = {
  owner: EMPTY,
  timeout: 0,
  maximumDatagramSize: DATAGRAM_SIZES.default,
  addressType: "ipv4",
  address: new Uint8Array(4),
  port: SFLOW_PORT,
  datagramVersion: DATAGRAM_VERSION,
};

interface Receiver {
  values: Values;
  /** While it is claimed. */
  exporter?: Exporter;
  /** On the protocol clock. A permanent receiver has none. */
  lease?: { readonly end: number; readonly timer: Timer };
}

export function typeOfAddress(address: Uint8Array): Values["addressType"] {
  return address.length === ADDRESS_SIZES.ipv4 ? "ipv4" : "ipv6";
}

function collectorOf({ address, port }: Values): Endpoint | undefined {
  return address.every((octet) => octet === 0) ? undefined : { address: formatIp(address), port };
}

function outcomeOf(edit: Edit<Values>, isPermanent: boolean): Values {
  const { before, given } = edit;
  // A manager may set the type in one request and the address in the next.
  const isRetyped = given.addressType !== undefined && given.addressType !== before.addressType;
  const size = ADDRESS_SIZES[given.addressType ?? before.addressType];
  const address = isRetyped ? new Uint8Array(size) : before.address;
  const after = { ...before, address, ...given, datagramVersion: DATAGRAM_VERSION };
  if (isDeepStrictEqual(after, before)) return before;
  if (isPermanent) throw edit.refusal("this receiver belongs to the sflow option, and cannot be changed");

  if (before.owner.length === 0) {
    if (after.owner.length === 0) throw edit.refusal("claim the receiver first, by setting its owner and timeout");
    if (after.timeout === 0) {
      throw edit.refusal("a claim needs a timeout in the same request (the sflow option needs none)", "owner");
    }
  } else if (after.owner.length === 0 || after.timeout === 0) {
    return UNCLAIMED;
  } else if (Buffer.compare(after.owner, before.owner) !== 0) {
    throw edit.refusal("the receiver has another owner, who must release it first", "owner");
  }
  if (after.address.length !== size)
    throw edit.refusal(`an ${after.addressType} address has ${size} octets`, "address");
  return after;
}

/** sFlowRcvrTable. It is not saved: a claim is a lease, and ends with the process. */
export class Receivers {
  private readonly receivers: readonly Receiver[];
  private readonly table: EditableTable<Values>;

  constructor(
    private readonly context: SflowContext,
    private readonly statistics: SflowStatistics,
    private readonly onChange: () => Promise<void>,
  ) {
    const { collectors, datagramSize } = context.sflow;
    this.receivers = Array.from({ length: collectors.length + SPARE_RECEIVERS }, () => ({ values: UNCLAIMED }));
    for (const [place, { address: text, port }] of collectors.entries()) {
      const address = addressOctets(text);
      const permanent = { owner: MONITOR, timeout: INTEGER32_MAX, maximumDatagramSize: datagramSize };
      const collector = { addressType: typeOfAddress(address), address, port };
      this.assign(this.receivers[place], { ...UNCLAIMED, ...permanent, ...collector });
    }
    const rows = rowsBy(this.receivers, (_, place) => place + 1);
    this.table = new EditableTable(context.tree, receiverTable, UNCLAIMED, {
      rows: mapRows(rows, (receiver) => this.read(receiver)),
      needsWholeView: true,
      outcome: (edit) => outcomeOf(edit, edit.index[0] <= collectors.length),
      commit: (edit) => this.commit(edit),
      takeEffect: onChange,
    });
  }

  /** Undefined unless the receiver is claimed. Each claim has an exporter of its own. */
  exporterOf(index: number): Exporter | undefined {
    return this.receivers[index - 1]?.exporter;
  }

  isClaimedAfter(transaction: Transaction, index: number): boolean {
    const edit = this.table.editOf([index], transaction);
    return edit ? edit.after.owner.length > 0 : this.exporterOf(index) !== undefined;
  }

  close(): void {
    for (const receiver of this.receivers) this.release(receiver);
  }

  private read({ values, lease }: Receiver): Values {
    if (!lease) return values;
    return { ...values, timeout: Math.max(Math.ceil((lease.end - this.context.protocolClock.now()) / 1000), 1) };
  }

  private commit({ index: [index], given, after }: Edit<Values>): void {
    const receiver = this.receivers[index - 1];
    if (index <= this.context.sflow.collectors.length) return;
    if (after.owner.length === 0) {
      this.release(receiver);
      return;
    }
    this.assign(receiver, after);
    if (given.timeout !== undefined) this.renew(receiver, given.timeout);
  }

  private assign(receiver: Receiver, values: Values): void {
    receiver.values = values;
    receiver.exporter ??= new Exporter(this.context, this.statistics);
    receiver.exporter.aim(collectorOf(values), values.maximumDatagramSize);
  }

  private renew(receiver: Receiver, seconds: number): void {
    const { protocolClock, transactions } = this.context;
    const end = protocolClock.now() + 1000 * seconds;
    const expire = async (): Promise<void> => {
      // A SET that was ahead in the queue may have renewed or released it.
      if (receiver.lease?.end !== end) return;
      this.release(receiver);
      await this.onChange();
    };
    receiver.lease?.timer.cancel();
    receiver.lease = { end, timer: protocolClock.at(end, () => transactions.inTurn(expire)) };
  }

  private release(receiver: Receiver): void {
    receiver.lease?.timer.cancel();
    receiver.exporter?.close();
    receiver.lease = receiver.exporter = undefined;
    receiver.values = UNCLAIMED;
  }
}
