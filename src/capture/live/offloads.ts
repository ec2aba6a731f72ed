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

export function switchOffMerging(name: string, kernelIndex: number, report: Report): void {
  const wereOn = activeMerging(name);
  if (wereOn.length === 0) return;
  const reason = trySetting(name, wereOn, false) ?? "the driver keeps it on";
  const stillOn = activeMerging(name);
  const features = wereOn.filter((feature) => !stillOn.includes(feature));
  if (features.length > 0) {
    report({ type: "offloads", changed: { name, kernelIndex, features } });
    report({
      type: "log",
      level: "info",
      message: `${name}: switched off ${features.join(", ")} until the probe stops`,
    });
  }
  if (stillOn.length > 0) {
    const message =
      `${name}: cannot switch off ${stillOn.join(", ")}: ${reason}. Merged frames will count as one oversize frame, ` +
      `so frame counts will be too low (run: ${ethtoolCommand(name, stillOn, "off")})`;
    report({ type: "log", level: "warn", message });
  }
}

/** Returns a warning if it failed. An interface that has gone, or was made anew, has nothing to restore. */
export function restoreOffloads({ name, kernelIndex, features }: ChangedOffloads): string | undefined {
  if (queryLink(name)?.index !== kernelIndex) return undefined;
  const reason = trySetting(name, features, true);
  return reason && `${name}: cannot restore its offloads: ${reason} (run: ${ethtoolCommand(name, features, "on")})`;
}
