import { errnoName } from "../addon.ts";
import type { ChangedOffloads, Report } from "../source.ts";
import { activeFeatures, setFeatures } from "./ethtool.ts";
import { queryLink } from "./link.ts";

/** The offloads that merge received frames into large ones, with the names that the ethtool command takes. */
const MERGING = new Map([
  ["rx-gro", "gro"],
  ["rx-lro", "lro"],
  ["rx-gro-hw", "rx-gro-hw"],
]);

export function hasMerging(features: readonly string[]): boolean {
  return features.some((feature) => MERGING.has(feature));
}

function activeMerging(name: string): string[] {
  return activeFeatures(name).filter((feature) => MERGING.has(feature));
}

function ethtoolCommand(name: string, features: readonly string[], state: string): string {
  return `ethtool -K ${name} ${features.map((feature) => `${MERGING.get(feature)} ${state}`).join(" ")}`;
}

/** Returns why the features could not be set, if the kernel gave a reason. */
function trySetting(name: string, features: readonly string[], isOn: boolean): string | undefined {
  try {
    setFeatures(name, features, isOn);
    return undefined;
  } catch (error) {
    return errnoName(error) === "EPERM" ? "that needs CAP_NET_ADMIN" : `the kernel said ${errnoName(error)}`;
  }
}

/** Keeps one kernel interface from merging frames, whoever switches that on: the driver, a script, another probe that stops. */
export class OffloadGuard {
  private timesSwitchedOff = 0;
  /** What could not be switched off. It is not tried again, nor warned of, while it stays on. */
  private stuck: readonly string[] = [];

  constructor(
    private readonly name: string,
    readonly kernelIndex: number,
    private readonly report: Report,
  ) {}

  /** Call it with the interface's active features whenever they may have changed. */
  check(features: readonly string[]): void {
    const { name, kernelIndex, report } = this;
    const wereOn = features.filter((feature) => MERGING.has(feature));
    this.stuck = this.stuck.filter((feature) => wereOn.includes(feature));
    if (wereOn.length === this.stuck.length) return;
    // First, so that they are restored even if this thread is ended in between.
    report({ type: "offloads", changed: { name, kernelIndex, features: wereOn } });
    const reason = trySetting(name, wereOn, false);
    // What is on after one success may have been switched on again since. After two, the driver declines.
    const retried = reason ?? (activeMerging(name).length > 0 ? trySetting(name, wereOn, false) : undefined);
    this.stuck = activeMerging(name);
    this.logSuccess(wereOn.filter((feature) => !this.stuck.includes(feature)));
    if (this.stuck.length === 0) return;
    const message =
      `${name}: cannot switch off ${this.stuck.join(", ")}: ${retried ?? "the driver keeps it on"}. Merged frames will ` +
      `count as one oversize frame, so frame counts will be too low (run: ${ethtoolCommand(name, this.stuck, "off")})`;
    report({ type: "log", level: "warn", message });
  }

  private logSuccess(features: readonly string[]): void {
    if (features.length === 0) return;
    const times = ++this.timesSwitchedOff;
    // At powers of two, so that a program which keeps switching them on cannot fill the log.
    if (times & (times - 1)) return;
    const again = times > 1 ? ` again (${times} times so far; something else switches it on)` : "";
    const message = `${this.name}: switched off ${features.join(", ")}${again} until the probe stops`;
    this.report({ type: "log", level: "info", message });
  }
}

/** The offloads that a source has switched off, to be restored once its workers have ended. */
export class OffloadChanges {
  private readonly byName = new Map<string, ChangedOffloads>();

  add(changed: ChangedOffloads): void {
    const earlier = this.byName.get(changed.name);
    const kept = earlier?.kernelIndex === changed.kernelIndex ? earlier.features : [];
    this.byName.set(changed.name, { ...changed, features: [...new Set([...kept, ...changed.features])] });
  }

  /** Returns a warning for each interface where it failed. */
  restore(): string[] {
    const warnings = [...this.byName.values()].flatMap((changed) => restoreOffloads(changed) ?? []);
    this.byName.clear();
    return warnings;
  }
}

/** An interface that has gone, or was made anew, has nothing to restore. */
function restoreOffloads({ name, kernelIndex, features }: ChangedOffloads): string | undefined {
  if (queryLink(name)?.index !== kernelIndex) return undefined;
  const active = activeMerging(name);
  const off = features.filter((feature) => !active.includes(feature));
  const reason = off.length > 0 ? trySetting(name, off, true) : undefined;
  return reason && `${name}: cannot restore its offloads: ${reason} (run: ${ethtoolCommand(name, off, "on")})`;
}
