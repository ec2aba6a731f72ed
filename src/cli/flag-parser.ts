import { InvalidArgumentError } from "commander";
import { BadValue, type ValueType } from "../text/value-types.ts";

export function flagParser<T>(type: ValueType<T>): (text: string) => T {
  return (text) => {
    try {
      return type.parse(text);
    } catch (error) {
      if (!(error instanceof BadValue)) throw error;
      throw new InvalidArgumentError(error.message[0].toUpperCase() + error.message.slice(1));
    }
  };
}
