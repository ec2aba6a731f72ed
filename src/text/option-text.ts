import type { ValueType } from "./value-types.ts";

export type OptionGroup =
  | "Sources"
  | "Counting"
  | "Rows"
  | "SNMP"
  | "Notifications"
  | "sFlow"
  | "IPFIX"
  | "Archive"
  | "Recording"
  | "Web"
  | "Prometheus"
  | "Options";

export interface OptionText<T = unknown> {
  /** A heading of --help. In the config file, the options of "SNMP" go under `snmp`. */
  readonly group: OptionGroup;
  /** What stands for the value in --help. A flag without one is a switch. */
  readonly value?: string;
  /** For a list, of one item or of several at once. */
  readonly type: ValueType<T | (T extends readonly (infer Item)[] ? Item : never)>;
  readonly isList?: boolean;
  readonly help: string;
}

export type OptionTexts<Options> = { readonly [Key in keyof Options]-?: OptionText<NonNullable<Options[Key]>> };
