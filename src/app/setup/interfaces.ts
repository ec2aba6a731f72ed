// The machine's network interfaces, for choosing the mirror port.
import { readFileSync } from "node:fs";
import { networkInterfaces } from "node:os";
import { closestTo } from "../../text/suggest.ts";
import { BadValue, textType } from "../../text/value-types.ts";

const IFF_UP = 1;

export interface MachineInterface {
  readonly name: string;
  /** Without IPv6's link-local ones, which an interface gives itself. */
  readonly addresses: readonly string[];
  readonly isLoopback: boolean;
  readonly isDisabled: boolean;
  /** Without one, Node does not list its addresses. */
  readonly hasLink: boolean;
}

function textIfThere(path: string): string | undefined {
  try {
    return readFileSync(path, "utf8");
  } catch {
    return undefined;
  }
}

export function machineInterfaces(): MachineInterface[] {
  const addressed = networkInterfaces();
  // Node lists only those with an address, and a mirror port has none.
  const names = textIfThere("/proc/net/dev")?.match(/[^\s:]+(?=:)/g) ?? Object.keys(addressed);
  return names.map((name) => {
    const own = addressed[name] ?? [];
    return {
      name,
      addresses: own.map(({ address }) => address).filter((address) => !address.startsWith("fe80:")),
      isLoopback: name === "lo" || own.some(({ internal }) => internal),
      isDisabled: (Number(textIfThere(`/sys/class/net/${name}/flags`) ?? IFF_UP) & IFF_UP) === 0,
      hasLink: textIfThere(`/sys/class/net/${name}/carrier`)?.trim() !== "0",
    };
  });
}

/** An interface of this machine, or the ports of a tap with commas between them. */
export const mirrorPort = textType((text) => {
  const names = machineInterfaces().map(({ name }) => name);
  const unknown = names.includes(text) ? undefined : text.split(",").find((port) => !names.includes(port));
  if (unknown === undefined) return text;
  const near = closestTo(unknown, names);
  throw new BadValue(`${near ? `did you mean ${near}? ` : ""}choose from this machine's ${names.join(", ")}`);
});
