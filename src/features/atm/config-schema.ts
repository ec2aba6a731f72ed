// The parts of the config file that are about ATM.
import type { z } from "zod";
import { circuitOf } from "../../codec/atm/cell.ts";
import { list, mapping, scalar, scalarList } from "../../text/schema-parts.ts";
import { BadValue, listenAddress, nonEmpty, oneOf, textType, wholeNumber, yesOrNo } from "../../text/value-types.ts";
import { ServiceClass } from "./calls.ts";
import type { Pvc } from "./circuit-owners.ts";

const atmAddress = textType((text): Uint8Array => {
  const digits = text.replace(/^0x|[.: ]/g, "");
  if (/^[\da-f]{40}$/i.test(digits)) return Uint8Array.from(Buffer.from(digits, "hex"));
  throw new BadValue("give 40 hexadecimal digits, with dots wherever you like");
});

function forEachDirection<T>(values: z.ZodType<T[]>): z.ZodType<T[]> {
  const isRight = (given: T[]): boolean => given.length === 1 || (given.length === 2 && given[0] !== given[1]);
  return values.refine(isRight, "give two different ones: for direction 0, and for direction 1");
}

export const atmSourceKeys = {
  cells: forEachDirection(
    scalarList(listenAddress, "Receive ATM cells in UDP: an ADDR:PORT for each direction."),
  ).optional(),
  pseudowire: mapping({
    labels: forEachDirection(scalarList(wholeNumber(16, 2 ** 20 - 1), "The innermost MPLS label of each direction.")),
    controlWord: scalar(yesOrNo, "Whether the pseudowire has a control word; true by default.").optional(),
  })
    .meta({ description: "Makes the source the ATM pseudowire inside the interface's or the file's frames." })
    .optional(),
};

const pvc = mapping({
  source: scalar(nonEmpty, "The name of its source; all ATM sources by default.").optional(),
  vpi: scalar(wholeNumber(0, 4095), "Its virtual path."),
  vci: scalar(wholeNumber(1, 65_535), "Its virtual channel."),
  from: scalar(atmAddress, "The end that sends in direction 0.").optional(),
  to: scalar(atmAddress, "The other end.").optional(),
  class: scalar(oneOf(["cbr", "vbr", "abr", "ubr"]), "ubr by default.").optional(),
  checkAal5: scalar(yesOrNo, "Reassemble its PDUs, to count the damaged ones.").optional(),
}).transform(
  ({ vpi, vci, class: name, ...rest }): Pvc => ({
    ...rest,
    circuit: circuitOf(vpi, vci),
    serviceClass: name === "cbr" || name === "vbr" ? ServiceClass.CbrAndVbr : ServiceClass.AbrAndUbr,
  }),
);

export const pvcsSchema = list(pvc).meta({ description: "The addresses and classes of permanent ATM circuits." });
