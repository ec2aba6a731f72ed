import type { FeatureContext } from "../../../engine/feature/context.ts";
import { sourceAt, sourceCheck } from "../../../engine/feature/source-column.ts";
import { tableFootprint } from "../../../memory/footprint.ts";
import { createTable } from "../../../memory/table-layout.ts";
import type { Row } from "../../../memory/table-reader.ts";
import { ControlRows } from "../../../snmp/control/control-rows.ts";
import { KeyedRows } from "../../../snmp/tree/keyed-rows.ts";
import { rowsUnder } from "../../../snmp/tree/row-sources.ts";
import { serveTable } from "../../../snmp/tree/serve.ts";
import { Collection, collectionColumns, controlRowIndex, wideCounts } from "../collection.ts";
import { addedGetters, limitGetters } from "../control-additions.ts";
import { MATRIX_DESTINATION, MATRIX_SHAPE, MATRIX_SOURCE, MatrixCounter, matrixAnalyser } from "./matrix-analyser.ts";
import { MATRIX_COLUMNS } from "./matrix-dataset.ts";
import {
  matrixControl,
  matrixControl2,
  matrixDSHc,
  matrixDSTable,
  matrixSDHc,
  matrixSDTable,
  probeMatrix,
} from "./matrix-mib.ts";

const BY_SOURCE = [MATRIX_SOURCE, MATRIX_DESTINATION];
const BY_DESTINATION = [MATRIX_DESTINATION, MATRIX_SOURCE];

class MatrixCollection extends Collection {
  readonly bySource: KeyedRows;
  readonly byDestination: KeyedRows;

  constructor(context: FeatureContext, ifIndex: number) {
    super(sourceAt(context, ifIndex), matrixAnalyser, { table: createTable(MATRIX_SHAPE, context.maxRows) });
    this.bySource = new KeyedRows(this.table, BY_SOURCE, context.protocolClock);
    this.byDestination = new KeyedRows(this.table, BY_DESTINATION, context.protocolClock);
  }
}

export type MatrixRows = ControlRows<typeof matrixControl, MatrixCollection>;

const conversationColumns = {
  sourceAddress: (conversation: Row) => conversation.octets(MATRIX_SOURCE),
  destAddress: (conversation: Row) => conversation.octets(MATRIX_DESTINATION),
  index: controlRowIndex,
  pkts: MATRIX_COLUMNS.frames.read,
  octets: MATRIX_COLUMNS.octets.read,
  errors: MATRIX_COLUMNS.errors.read,
};

const hcColumns = wideCounts(MatrixCounter.Frames, MatrixCounter.Octets);

export function serveMatrix(context: FeatureContext): MatrixRows {
  const controls: MatrixRows = new ControlRows(matrixControl, context, {
    check: sourceCheck(context),
    memory: () => ({ octets: tableFootprint(MATRIX_SHAPE, context.maxRows, [BY_SOURCE, BY_DESTINATION]) }),
    activate: ({ dataSource }) => new MatrixCollection(context, dataSource),
    read: collectionColumns,
  });
  const bySource = rowsUnder(controls.active, (matrix) => matrix.bySource);
  const byDestination = rowsUnder(controls.active, (matrix) => matrix.byDestination);
  serveTable(context.tree, matrixSDTable, bySource, conversationColumns);
  serveTable(context.tree, matrixDSTable, byDestination, conversationColumns);
  serveTable(context.tree, matrixSDHc, bySource, hcColumns);
  serveTable(context.tree, matrixDSHc, byDestination, hcColumns);
  serveTable(context.tree, matrixControl2, controls.all, addedGetters);
  serveTable(context.tree, probeMatrix, controls.active, limitGetters);
  return controls;
}
