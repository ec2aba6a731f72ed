// The column with which a control row names its data source.
import { objectIdentifier, type Syntax } from "../../snmp/smi/syntax.ts";
import { ErrorStatus, Refusal } from "../../snmp/wire/error-status.ts";
import { type Oid, oid, startsWith } from "../../snmp/wire/oid.ts";
import type { DataSource } from "../data-source.ts";
import type { FeatureContext } from "./context.ts";

const IF_INDEX = oid("1.3.6.1.2.1.2.2.1.1");

export function sourceOid(ifIndex: number): Oid {
  return [...IF_INDEX, ifIndex];
}

/** On the wire it is the OID ifIndex.n; our code sees n. */
export const dataSource: Syntax<number> = {
  tag: objectIdentifier.tag,
  smi: objectIdentifier.smi,
  form: { kind: "source" },
  encode: (ifIndex) => objectIdentifier.encode(sourceOid(ifIndex)),
  decode(value) {
    const name = objectIdentifier.decode(value);
    if (name.length === IF_INDEX.length + 1 && startsWith(name, IF_INDEX)) return name[IF_INDEX.length];
    throw new Refusal(ErrorStatus.WrongValue, "a data source must be an instance of ifIndex");
  },
};

/** Throws a Refusal if there is none. */
export function anySourceAt(context: FeatureContext, ifIndex: number): DataSource {
  const source = context.sources.get([ifIndex]);
  if (!source) throw new Refusal(ErrorStatus.InconsistentValue, `there is no source with ifIndex ${ifIndex}`);
  return source;
}

/** Throws a Refusal if there is none, or it is a link of cells. */
export function sourceAt(context: FeatureContext, ifIndex: number): DataSource {
  const source = anySourceAt(context, ifIndex);
  if (source.medium !== "ethernet") throw new Refusal(ErrorStatus.InconsistentValue, `${source.name} is not Ethernet`);
  return source;
}

/** For `mapRows`. A pipe may turn out to be a link of cells after its rows were listed. */
export function ifEthernet(source: DataSource): DataSource | undefined {
  return source.medium === "ethernet" ? source : undefined;
}

export function ethernetSources(context: FeatureContext): DataSource[] {
  return context.sources.values().filter(ifEthernet);
}

/** The `check` of a control table whose only check is that of its data source. */
export function sourceCheck(context: FeatureContext): { dataSource(ifIndex: number): void } {
  return { dataSource: (ifIndex) => sourceAt(context, ifIndex) };
}
