// The control rows that the soak makes and removes.
import { OBJECTS } from "../../src/app/config/object-names.ts";
import { fromPlain } from "../../src/snmp/tree/saved.ts";
import { Tag, type Varbind } from "../../src/snmp/wire/value.ts";
import { oidOf } from "../check.ts";

/** A string names an object if the column holds an OID. */
type Columns = Readonly<Record<string, number | string>>;
/** What its columns' names start with, its index, and its columns. The last is its status. */
type Row = readonly [prefix: string, index: number | string, columns: Columns];

const [VALID, INVALID, CREATE_AND_GO, DESTROY] = [1, 4, 4, 6];
const [DELTA, LOG_AND_TRAP, ON, WRAP_WHEN_FULL] = [2, 4, 1, 2];
/** The ATM source's group, which has its default rows. */
const ATM_GROUP = 2;

/** One of each kind that collects, samples or logs, all under one index. */
// biome-ignore format: a row a line
function rowsAt(index: number): Row[] {
  const [valid, go, port] = [{ Status: VALID }, { Status: CREATE_AND_GO }, { DataSource: "ifIndex.1" }];
  const report = { RateBase: 1, TimeRemaining: 2, RequestedSize: 100 };
  const alarm = { Interval: 1, Variable: "etherStatsPkts.1", SampleType: DELTA, RisingEventIndex: index };
  return [
    ["etherStats", index, { ...port, ...valid }],
    ["mediaIndependent", index, { ...port, ...go }],
    ["historyControl", index, { ...port, Interval: 1, ...valid }],
    ["hostControl", index, { ...port, ...valid }],
    ["hostTopN", index, { HostIndex: index, ...report, ...valid }],
    ["matrixControl", index, { ...port, ...valid }],
    ["event", index, { Type: LOG_AND_TRAP, ...valid }],
    ["alarm", index, { ...alarm, RisingThreshold: 1, ...valid }],
    ["hcAlarm", index, { ...alarm, ...go }],
    ["filter", index, { ChannelIndex: index, ...valid }],
    ["channel", index, { IfIndex: 1, DataControl: ON, ...valid }],
    ["bufferControl", index, { ChannelIndex: index, FullAction: WRAP_WHEN_FULL, MaxOctetsRequested: 1 << 20, ...valid }],
    ["protocolDistControl", index, { ...port, ...go }],
    ["addressMapControl", index, { ...port, ...go }],
    ["hlHostControl", index, { ...port, ...go }],
    ["hlMatrixControl", index, { ...port, ...go }],
    ["nlMatrixTopNControl", index, { MatrixIndex: index, ...report, ...go }],
    ["alMatrixTopNControl", index, { MatrixIndex: index, ...report, ...go }],
    ["usrHistoryControl", index, { Objects: 4, Interval: 1, ...go }],
    ["smonVlanStatsControl", index, { ...port, ...go }],
    ["smonPrioStatsControl", index, { ...port, ...go }],
    ["portSelGrp", index, go],
    ["atmStatsControl", index, go],
    ["atmHostControl", index, go],
    ["atmMatrixControl", index, go],
    ["atmMatrixTopNControl", `${ATM_GROUP}.${index}`, { ...report, SClass: 1, ...go }],
  ];
}

function varbindsOf([prefix, index, columns]: Row): Varbind[] {
  return Object.entries(columns).map(([column, given]) => {
    const tag = OBJECTS.get(prefix + column)?.syntax.tag;
    if (tag === undefined) throw new Error(`there is no ${prefix}${column}`);
    const value = tag === Tag.ObjectIdentifier ? { tag, value: oidOf(String(given)) } : fromPlain(tag, given);
    return { oid: oidOf(`${prefix}${column}.${index}`), value };
  });
}

/** A SET for each row. */
export function creations(index: number): Varbind[][] {
  return rowsAt(index).map(varbindsOf);
}

/** In the same order. */
export function removals(index: number): Varbind[][] {
  return rowsAt(index).map(([prefix, at, { Status }]) =>
    varbindsOf([prefix, at, { Status: Status === VALID ? INVALID : DESTROY }]),
  );
}
