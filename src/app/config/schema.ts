// The outline of the config file. `npm run schema` writes it out as config.schema.json.

import { z } from "zod";
import { atmSourceKeys, pvcsSchema } from "../../features/atm/config-schema.ts";
import { nameKeys } from "../../features/names/config-schema.ts";
import { mapValues } from "../../map-values.ts";
import type { OptionText } from "../../text/option-text.ts";
import { filePath } from "../../text/paths.ts";
import { bitRate, positiveSeconds } from "../../text/quantities.ts";
import { list, mapping, scalar, scalarList } from "../../text/schema-parts.ts";
import { nonEmpty, oneOf, positiveNumber, receiverAddress, wholeNumber, yesOrNo } from "../../text/value-types.ts";
import { accessShape } from "./access-schema.ts";
import { OPTIONS } from "./options.ts";
import { rowsSchema, valuesSchema } from "./rows.ts";
import { allowingReferences } from "./secrets.ts";

type OptionShape = Record<string, z.ZodOptional<z.ZodType<unknown>>>;

function optionsWhere(isWanted: (option: OptionText) => boolean): OptionShape {
  const wanted = Object.entries<OptionText>(OPTIONS).filter(([, option]) => isWanted(option));
  return Object.fromEntries(
    wanted.map(([key, { type, help, isList }]) => [
      key,
      (isList
        ? scalarList(type, help).transform((items) => items.flat())
        : scalar(allowingReferences(key, type), help)
      ).optional(),
    ]),
  );
}

const snmpOptions = optionsWhere(({ group }) => group === "SNMP");
const otherOptions = optionsWhere(({ group }) => group !== "SNMP");

const source = mapping({
  interface: scalar(nonEmpty, "A network interface, or A,B for the two ports of a tap.").optional(),
  file: scalar(
    filePath,
    "A capture file or a folder of rotated ones, relative to this one, or - for standard input.",
  ).optional(),
  linkSpeed: scalar(bitRate, "Its speed, for utilization: 100M, 10G.").optional(),
  speed: scalar(positiveNumber, OPTIONS.speed.help).optional(),
  loop: scalar(yesOrNo, OPTIONS.loop.help).optional(),
  ...atmSourceKeys,
}).refine(
  (given) => [given.interface, given.file, given.cells].filter(Boolean).length === 1,
  "give one of interface, file and cells",
);

const receiver = mapping({
  address: scalar(receiverAddress, "ADDR:PORT"),
  type: scalar(oneOf(["trap", "v1Trap", "inform"]), "A trap (the default), an SNMPv1 trap, or an inform.").optional(),
  user: scalar(nonEmpty, "One of snmp.users, in whose name it is sent with SNMPv3.").optional(),
  community: scalar(
    allowingReferences("community", nonEmpty),
    "By default the event's own, or else trapCommunity.",
  ).optional(),
  timeout: scalar(positiveSeconds(), "Seconds to wait for the answer to an inform; 5 by default.").optional(),
  retries: scalar(wholeNumber(0, 255), "How often to send an inform again; 3 by default.").optional(),
});

export const configSchema = mapping(
  {
    ...otherOptions,
    sources: list(source).meta({ description: "What to count. -i and -r replace them all." }).optional(),
    snmp: mapping(
      { ...snmpOptions, ...accessShape },
      mapValues(otherOptions, () => "at the top level"),
    ).optional(),
    notify: list(receiver).meta({ description: "Receivers of notifications, beside those of trapTo." }).optional(),
    pvcs: pvcsSchema.optional(),
    ...nameKeys,
    rows: rowsSchema.meta({ description: "Control rows, by table." }).optional(),
    values: valuesSchema.optional(),
  },
  {
    ...mapValues({ ...snmpOptions, ...accessShape }, () => "under snmp"),
    ...mapValues(rowsSchema.shape, () => "under rows"),
    interface: "under sources",
  },
).meta({ title: "rmon-probe config" });

export function configJsonSchema(): string {
  return `${JSON.stringify(z.toJSONSchema(configSchema, { io: "input" }), undefined, 2)}\n`;
}
