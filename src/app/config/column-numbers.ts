// What may follow the number of a column: a unit of time, of size or of rate, or a prefix such as k.
import { duration, kilobitRate, largeNumber, size } from "../../text/quantities.ts";
import { type ValueType, wholeNumber } from "../../text/value-types.ts";

/** For objects that have no UNITS clause, and give their unit only in prose. */
const UNITS_BY_NAME: readonly (readonly [RegExp, string])[] = [
  [/^usrHistoryControlInterval$|TimeRemaining$/, "seconds"],
  [/^(snmpTargetAddrTimeout|pppLqrConfigPeriod)$/, "centiseconds"],
  [/Thresh|MaxDesiredEntries$|EntryLimit$|Requested(Size)?$|SamplingRate$/, "count"],
];

export function columnNumber(
  name: string,
  units: string | undefined,
  { min, max }: { readonly min: number; readonly max: number },
): ValueType<number> {
  const unit = units?.toLowerCase() ?? UNITS_BY_NAME.find(([pattern]) => pattern.test(name))?.[1];
  switch (unit) {
    case "milliseconds":
    case "centiseconds":
    case "seconds":
    case "minutes":
      return duration(unit, min, max);
    case "octets":
      return size(unit, min, max);
    case "kbps":
      return kilobitRate(min, max);
    case "count":
      return largeNumber(min, max);
    default:
      return wholeNumber(min, max);
  }
}
