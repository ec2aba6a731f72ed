// What a command says on standard error, outside the log of a running probe.

import { writeError } from "../app/log.ts";
import { printable } from "../log.ts";

export function note(message: string): void {
  writeError(`rmon-probe: ${printable(message)}\n`);
}

export function warn(message: string): void {
  note(`warning: ${message}`);
}
