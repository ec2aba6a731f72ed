// Reads the value of a column, or of a scalar, as a person writes it.
import { isIPv4 } from "node:net";
import type { Column } from "../../snmp/smi/declaration.ts";
import { fromPlain, type Plain, toPlain } from "../../snmp/tree/saved.ts";
import { toTransport } from "../../snmp/wire/endpoint.ts";
import { Refusal } from "../../snmp/wire/error-status.ts";
import { formatOid } from "../../snmp/wire/oid.ts";
import { Tag, type Value } from "../../snmp/wire/value.ts";
import { BadValue, oneOf, receiverAddress, textType, type ValueType } from "../../text/value-types.ts";
import { columnNumber } from "./column-numbers.ts";
import { parseObject } from "./object-names.ts";

/** A source, by its name or its ifIndex. Which it is becomes known only at start-up. */
export class SourceReference {
  constructor(readonly name: string) {}
}

function hex(text: string): Plain {
  const digits = text.replace(/^0x|[\s:-]/gi, "").toLowerCase();
  if (/^([\da-f]{2})*$/.test(digits)) return { hex: digits };
  throw new BadValue("give pairs of hexadecimal digits, such as 08 00");
}

function ipv4(text: string): Plain {
  if (isIPv4(text)) return { hex: Buffer.from(text.split(".").map(Number)).toString("hex") };
  throw new BadValue("give an IPv4 address, such as 192.0.2.1");
}

function label(numbers: Readonly<Record<string, number>>): ValueType<Plain> {
  const labels = oneOf(Object.keys(numbers));
  return {
    schema: { enum: [...Object.keys(numbers), ...Object.values(numbers)] },
    parse: (text) => (/^\d+$/.test(text) ? Number(text) : numbers[labels.parse(text)]),
  };
}

function plainType(name: string, { syntax: { form }, units }: Column): ValueType<Plain> {
  switch (form.kind) {
    case "number":
      return columnNumber(name, units, form);
    case "label":
      return label(form.numbers);
    case "hex":
      return textType(hex);
    case "ipv4":
      return textType(ipv4);
    case "object":
      return textType((text) => formatOid(parseObject(text)));
    case "endpoint":
      return textType((text) =>
        toPlain({ tag: Tag.OctetString, value: toTransport(receiverAddress.parse(text)).address }),
      );
    default:
      return textType((text) => text);
  }
}

/** Its values have passed the checks that a SET's would. */
export function columnType(name: string, column: Column): ValueType<Value | SourceReference> {
  const { syntax } = column;
  if (syntax.form.kind === "source") return textType((text) => new SourceReference(text.replace(/^ifIndex\./, "")));
  const { schema, parse } = plainType(name, column);
  return {
    schema,
    parse(text) {
      try {
        return syntax.encode(syntax.decode(fromPlain(syntax.tag, parse(text))));
      } catch (error) {
        throw error instanceof Refusal ? new BadValue(error.message) : error;
      }
    },
  };
}
