// Makes the default and configured rows in a probe that is never started, to find those that a start would refuse.
import { existsSync, readFileSync } from "node:fs";
import { inspect, STANDARD_INPUT } from "../capture/file/byte-source.ts";
import { type SourceSpec, VIRTUAL_LINK } from "../capture/source.ts";
import { MachineClock } from "../clock/machine-clock.ts";
import type { SourcePlan } from "../engine/source-plan.ts";
import { UsageFailure } from "../failure.ts";
import { FEATURES } from "../features/features.ts";
import { idleChannels } from "../features/rmon/filter/idle-channels.ts";
import type { Log } from "../log.ts";
import { isTable } from "../snmp/smi/declaration.ts";
import { partsOf } from "./config/index-text.ts";
import { GROUPS, OBJECTS } from "./config/object-names.ts";
import type { ConfiguredSetting, Settings } from "./config/settings.ts";
import { Probe } from "./probe.ts";
import { nameOf, planSources } from "./source-plan.ts";
import { SavedState } from "./state/saved-state.ts";
import { EMPTY_STATE, parseState } from "./state/state-file.ts";
import { stateFileIn } from "./state/state-folder.ts";

/** The parts of an index that stand for a source, or for a group of them. */
const SOURCE_PART = /(^ifIndex|PortNum|DataSource|^portSelGrpIndex)$/;

/** A placeholder for a source that cannot be inspected. It is a pipe, since a pipe may be of either medium. */
function standIn(name: string, ifIndex: number): SourcePlan {
  const spec = { kind: "file", path: name, loop: false } as const;
  return { spec, ifIndex, name, kind: "pipe", link: VIRTUAL_LINK, isPipe: true, size: 0 };
}

/** The sources' saved numbers, in a state that saves nothing. Throws a Failure if the file is damaged. */
async function savedNumbers(folder: string | undefined, log: Log): Promise<SavedState> {
  if (folder === undefined) return new SavedState(log);
  const path = stateFileIn(folder);
  let text: string;
  try {
    text = readFileSync(path, "utf8");
  } catch {
    // There is none yet, or it is for the probe's own account to read.
    return new SavedState(log);
  }
  return new SavedState(log, undefined, { ...EMPTY_STATE, sources: (await parseState(text, path)).sources });
}

function isUnseen(spec: SourceSpec): boolean {
  return spec.kind === "file" && (spec.path === STANDARD_INPUT || !existsSync(spec.path));
}

function plansOf(settings: Settings, state: SavedState): SourcePlan[] {
  if (!settings.sources.some(isUnseen)) return planSources(settings, (specs) => state.numberSources(specs));
  const ifIndexes = state.numberSources(settings.sources);
  return settings.sources.map((spec, i) => {
    if (spec.kind === "file") return standIn(nameOf(spec), ifIndexes[i]);
    return planSources({ ...settings, sources: [spec], pvcs: [] }, () => [ifIndexes[i]])[0];
  });
}

/** Whether it is a scalar, or has an index of its own, rather than an interface's. */
function isIndependentOfSources({ key }: ConfiguredSetting): boolean {
  const [name] = key.split(".");
  const group = OBJECTS.get(name)?.group ?? GROUPS.find((each) => isTable(each) && `${each.name}Table` === name);
  return !group || !partsOf(group).some((part) => SOURCE_PART.test(part.name));
}

/**
 * A config file without sources will get them from the command line, so only its source-independent settings are tried.
 */
function withAnySources(settings: Settings): { settings: Settings; plans: SourcePlan[] } {
  const configured = settings.configured.filter(isIndependentOfSources);
  const names = configured.flatMap(({ sourceNames }) => sourceNames);
  const source = standIn("", 1);
  const known = names.map((name) => ({ name, ifIndex: source.ifIndex }));
  const resolved = configured.map((each) => ({ ...each, resolve: () => each.resolve(known) }));
  return { settings: { ...settings, configured: resolved }, plans: [source] };
}

/** Throws a Failure. */
export async function tryRows(given: Settings, log: Log): Promise<void> {
  const hasSources = given.sources.length > 0;
  if (hasSources && given.engineId !== undefined && given.stateDir === undefined) {
    throw new UsageFailure(
      "a fixed engine ID needs a saved boots count, or old messages could be replayed (add stateDir)",
    );
  }
  const state = await savedNumbers(given.stateDir, log);
  const { settings, plans } = hasSources ? { settings: given, plans: plansOf(given, state) } : withAnySources(given);
  const probe = new Probe({ ...settings, engineId: undefined }, log, state, plans);
  // The configured trap receivers and sFlow collectors are real, so a dry run must send them nothing.
  FEATURES.notifier.of(probe.context).sender.send = () => {};
  for (const clock of [probe.context.dataClock, probe.context.protocolClock]) {
    if (clock instanceof MachineClock) clock.close();
  }
  try {
    await probe.tryRows();
    const { channels, events } = FEATURES;
    for (const warning of idleChannels(channels.of(probe.context), events.of(probe.context))) log("warn", warning);
  } finally {
    await probe.stop();
  }
  // Last, so that the mistakes in the config file itself are found on a machine without the captures too.
  for (const spec of settings.sources) if (spec.kind === "file" && spec.path !== STANDARD_INPUT) inspect(spec.path);
}
