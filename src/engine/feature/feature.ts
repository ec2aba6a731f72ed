// A feature is one capability of the probe, with its MIB objects, options, default rows, analysers and datasets.
import type { DefaultRow } from "../../snmp/control/saved-rows.ts";
import type { MibModule } from "../../snmp/smi/declaration.ts";
import type { DataSource } from "../data-source.ts";
import type { Outputs } from "../dataset/outputs.ts";
import type { FeatureContext } from "./context.ts";

/** A name that `--collect` takes. */
export interface Collect {
  readonly name: string;
  /** Whether it is collected when `--collect` is not given. */
  readonly isDefault: boolean;
  /** Whether `report` collects it. */
  readonly isReported?: boolean;
}

/** What the default rows depend on. */
export interface StartingPoint {
  readonly sources: readonly (Pick<DataSource, "ifIndex" | "medium"> & Partial<Pick<DataSource, "kind">>)[];
  readonly collect: readonly string[];
}

/** `Service` is what the feature is while it runs, and `Options` are the options that it reads. */
export interface FeatureDefinition<Service, Options> {
  /** Whole modules, and parts of modules that other features add to as well. */
  readonly mibs: readonly MibModule[];
  readonly collects?: readonly Collect[];
  /** Whether its rows say what traffic should be, so that `report --config` takes them from the config file. */
  readonly holdsIntent?: boolean;
  /** The rows that the probe starts with, so that no SET is needed before polling. */
  defaultRows?(start: StartingPoint, options: Options): readonly DefaultRow[];
  /** Puts its objects in the tree. It starts nothing. Throws a Failure for options that cannot work. */
  create(context: FeatureContext, options: Options): Service;
  /** Called once the starting rows are in place and the agent answers, before the first frame is read. */
  start?(service: Service): void | Promise<void>;
  /** Called when every file has been counted to its end. The probe says that it is ready once this has settled. */
  ready?(service: Service): Promise<void>;
  /** Called before `stop` if the probe has not failed, to hand over what it still holds. It is given a few seconds. */
  finish?(service: Service): Promise<void>;
  /** Called before the workers stop, whether or not `start` was. A worker may have died, so it must not wait for one. */
  stop?(service: Service): void;
  /** Called at the first request for any output. */
  outputs?(service: Service, context: FeatureContext): Outputs;
}

/** How one feature is handed another: as the interface that it needs, and nothing more. */
export interface Provider<Service> {
  /** The service in the probe with this context. Its feature must come earlier in the list. */
  of(context: FeatureContext): Service;
}

/** A feature in one probe. */
export interface RunningFeature {
  start(): void | Promise<void>;
  ready(): Promise<void> | undefined;
  finish(): Promise<void> | undefined;
  stop(): void;
  outputs(): Outputs;
}

export interface Feature<Service = unknown, Options = unknown>
  extends Provider<Service>,
    Pick<FeatureDefinition<Service, Options>, "mibs" | "collects" | "holdsIntent" | "defaultRows"> {
  readonly createIn: (context: FeatureContext, options: Options) => RunningFeature;
}

export function feature<Service, Options = unknown>(
  definition: FeatureDefinition<Service, Options>,
): Feature<Service, Options> {
  const created = new WeakMap<FeatureContext, { readonly service: Service }>();
  return {
    ...definition,
    of(context) {
      const entry = created.get(context);
      if (!entry) throw new Error("a feature is needed by one that comes before it in the list");
      return entry.service;
    },
    createIn(context, options) {
      const service = definition.create(context, options);
      created.set(context, { service });
      return {
        start: () => definition.start?.(service),
        ready: () => definition.ready?.(service),
        finish: () => definition.finish?.(service),
        stop: () => definition.stop?.(service),
        outputs: () => definition.outputs?.(service, context) ?? {},
      };
    },
  };
}

/** The ifIndex of each Ethernet source, if `name` is collected. With `kind`, only of such sources. */
export function collectedOn({ sources, collect }: StartingPoint, name: string, kind?: DataSource["kind"]): number[] {
  if (!collect.includes(name)) return [];
  return sources
    .filter((source) => source.medium === "ethernet" && (kind === undefined || source.kind === kind))
    .map(({ ifIndex }) => ifIndex);
}
