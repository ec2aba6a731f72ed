import { controlTable } from "../../snmp/control/control-table.ts";
import { fixedWhileActive, readOnly } from "../../snmp/smi/declaration.ts";
import { counter32 } from "../../snmp/smi/syntax.ts";
import { owner } from "../rmon/conventions.ts";
import { droppedFrames, maxEntries, rowNumber, rowStatusAt, source } from "../rmon/rmon2-conventions.ts";

const NO_LIMIT = { default: -1 };

/** hlHostControlTable and hlMatrixControlTable differ only in what they list. */
export function layeredControl(name: string, at: string, listed: string) {
  return controlTable(name, at, {
    description: `Each active row lists the ${listed} of one source: by IP address (Nl), and by protocol too (Al).`,
    index: ["index"],
    status: rowStatusAt(12),
    columns: {
      index: rowNumber,
      dataSource: source,
      nlDroppedFrames: droppedFrames(3),
      nlInserts: readOnly(4, counter32, "Rows added to the network-layer tables."),
      nlDeletes: readOnly(5, counter32, "Rows removed from the network-layer tables."),
      nlMaxDesiredEntries: fixedWhileActive(
        6,
        maxEntries,
        `The most ${listed} to list; -1 is the probe's limit.`,
        NO_LIMIT,
      ),
      alDroppedFrames: droppedFrames(7),
      alInserts: readOnly(8, counter32, "Rows added to the application-layer tables."),
      alDeletes: readOnly(9, counter32, "Rows removed from the application-layer tables."),
      alMaxDesiredEntries: fixedWhileActive(
        10,
        maxEntries,
        "The limit for the application layer; 0 turns it off.",
        NO_LIMIT,
      ),
      owner: owner(11),
    },
  });
}

export type LayeredControl = ReturnType<typeof layeredControl>;
