import type { HostLabels } from "../../engine/dataset/host-labels.ts";
import { printable } from "../../log.ts";
import { csvText } from "../../text/escapes.ts";
import { CSV_HEADER, writeCsvLine } from "./flow-csv.ts";
import { flowFields } from "./flow-fields.ts";
import { GEO_FIELDS, geoFields } from "./flow-geo.ts";
import { type FieldsOf, type FlowFormat, type Formats, jsonFormat, tableFormat } from "./flow-text.ts";

/** The formats with the fields of --geoip. */
export function geoFormats(labels: Pick<HostLabels, "geoOf">): Formats {
  const fieldsOf: FieldsOf = (record) => Object.assign(flowFields(record), geoFields(record, labels));
  const cell = (value: string | number | null): string | number =>
    typeof value === "string" ? csvText(printable(value)) : (value ?? "");
  const csv: FlowFormat = {
    header: `${CSV_HEADER.trimEnd()},${GEO_FIELDS.join()}\n`,
    write(out, record) {
      const geo = geoFields(record, labels);
      writeCsvLine(out, record);
      // The further cells take the place of the newline.
      out.length--;
      out.text(`,${GEO_FIELDS.map((field) => cell(geo[field])).join()}\n`);
    },
  };
  return { table: tableFormat(fieldsOf), csv, json: jsonFormat(fieldsOf) };
}
