import type { FeatureContext } from "../../../engine/context.ts";
import { sourceAt, sourceCheck } from "../../../engine/source-column.ts";
import { tableFootprint } from "../../../memory/footprint.ts";
import { createTable } from "../../../memory/table-layout.ts";
import type { Row } from "../../../memory/table-reader.ts";
import { ControlRows } from "../../../snmp/control/control-rows.ts";
import { KeyedRows } from "../../../snmp/tree/keyed-rows.ts";
import { rowsUnder } from "../../../snmp/tree/row-sources.ts";
import { serveTable } from "../../../snmp/tree/serve.ts";
import { Collection, collectionColumns, controlRowIndex, counter } from "../collection.ts";
import { MATRIX_DESTINATION, MATRIX_SHAPE, MATRIX_SOURCE, MatrixCounter } from "./matrix-analyser.ts";
import { matrixControl, matrixDSTable, matrixSDTable } from "./matrix-mib.ts";

const BY_SOURCE = [MATRIX_SOURCE, MATRIX_DESTINATION];
const BY_DESTINATION = [MATRIX_DESTINATION, MATRIX_SOURCE];

class MatrixCollection extends Collection {
  readonly bySource: KeyedRows;
  readonly byDestination: KeyedRows;

  constructor(context: FeatureContext, ifIndex: number) {
    super(sourceAt(context, ifIndex), {
      kind: "matrix",
      table: createTable(MATRIX_SHAPE, context.maxRows),
    });
    this.bySource = new KeyedRows(this.table, BY_SOURCE, context.protocolClock);
    this.byDestination = new KeyedRows(this.table, BY_DESTINATION, context.protocolClock);
  }
}

export type MatrixRows = ControlRows<typeof matrixControl, MatrixCollection>;

const conversationColumns = {
  sourceAddress: (conversation: Row) => conversation.octets(MATRIX_SOURCE),
  destAddress: (conversation: Row) => conversation.octets(MATRIX_DESTINATION),
  index: controlRowIndex,
  pkts: counter(MatrixCounter.Frames),
  octets: counter(MatrixCounter.Octets),
  errors: counter(MatrixCounter.Errors),
};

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
  return controls;
}
