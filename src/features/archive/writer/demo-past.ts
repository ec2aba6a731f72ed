import { inSlices, type Work } from "../../../clock/slices.ts";
import { pastMinutes } from "../../demo/past-days.ts";
import { JOURNAL_TABLES, TABLES } from "../store/tables.ts";
import type { ArchiveWriter } from "./archive-writer.ts";
import { writeLine } from "./journal-lines.ts";

type Row = Readonly<Partial<Record<string, string | number>>>;

/** False if the archive has stopped taking rows, as it does when the demo ends. */
function* writing(writer: ArchiveWriter, source: number): Work<boolean> {
  const batches = JOURNAL_TABLES.map((table) => writer.journal.newBatch(table));
  for (const minute of pastMinutes(1000 * Date.now())) {
    for (const batch of batches) {
      const { columns, time } = TABLES[batch.table];
      const rows: readonly Row[] = minute[batch.table];
      for (const row of rows) {
        if (!writer.admits(batch, false)) return false;
        writeLine(
          batch.text,
          Object.keys(columns).map((name) => (name === "source" ? source : (row[name] ?? null))),
        );
        writer.added(batch, Number(row[time]));
      }
    }
    yield;
  }
  return true;
}

/** Gives the demo's temporary archive a past, in slices with SNMP answered in between. */
export async function writeDemoPast(writer: ArchiveWriter, source: number): Promise<void> {
  if (await inSlices(writing(writer, source))) await writer.journal.flush();
}
