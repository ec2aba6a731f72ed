import { type FunctionComponent, h } from "preact";
import type { Dataset, Source } from "../client/answers.ts";
import { ICONS } from "../parts/icon.tsx";
import { Alarms } from "./alarms.tsx";
import { Application, Applications, Service } from "./applications.tsx";
import { Atm } from "./atm.tsx";
import { Captures } from "./captures.tsx";
import { DatasetList } from "./dataset-list.tsx";
import { Flows } from "./flows.tsx";
import { History } from "./history.tsx";
import { Host } from "./host.tsx";
import { Matrix } from "./matrix.tsx";
import { Neighbours } from "./neighbours.tsx";
import { Overview } from "./overview.tsx";
import { Ppp } from "./ppp.tsx";
import { Servers } from "./servers.tsx";
import { Tables } from "./tables.tsx";
import { Conversations, Hosts } from "./traffic.tsx";
import type { ViewProps } from "./view.ts";

export interface View {
  /** In the address. */
  readonly name: string;
  readonly title: string;
  readonly show: FunctionComponent<ViewProps>;
  /** The sources that it is about; "probe" if it is about none. */
  readonly about: Source["medium"] | "any" | "probe";
  /** An SVG path. A view without one has no entry in the menu, and stands under the view that `under` names. */
  readonly icon?: string;
  readonly under?: string;
  readonly startsGroup?: boolean;
  /** Given if the menu has it only while this holds for some source. */
  isWanted?(source: Source): boolean;
}

// biome-ignore format: a view a line
const BEFORE_DATASETS: readonly View[] = [
  { name: "overview", title: "Overview", show: Overview, about: "any", icon: ICONS.overview },
  { name: "history", title: "History", show: History, about: "ethernet", icon: ICONS.history },
  { name: "applications", title: "Applications", show: Applications, about: "ethernet", icon: ICONS.applications, startsGroup: true },
  { name: "application", title: "Application", show: Application, about: "ethernet", under: "applications" },
  { name: "service", title: "Service", show: Service, about: "ethernet", under: "applications" },
  { name: "flows", title: "Flows", show: Flows, about: "ethernet", icon: ICONS.flows },
  { name: "servers", title: "Servers", show: Servers, about: "ethernet", icon: ICONS.servers },
  { name: "hosts", title: "Hosts", show: Hosts, about: "ethernet", icon: ICONS.hosts, startsGroup: true },
  { name: "host", title: "Host", show: Host, about: "ethernet", under: "hosts" },
  { name: "conversations", title: "Conversations", show: Conversations, about: "ethernet", icon: ICONS.conversations },
  { name: "matrix", title: "Matrix", show: Matrix, about: "ethernet", icon: ICONS.matrix },
];

// biome-ignore format: a view a line
const AFTER_DATASETS: readonly View[] = [
  { name: "alarms", title: "Alarms", show: Alarms, about: "probe", icon: ICONS.alarms, startsGroup: true },
  { name: "captures", title: "Captures", show: Captures, about: "probe", icon: ICONS.captures },
  { name: "neighbours", title: "Neighbours", show: Neighbours, about: "ethernet", icon: ICONS.neighbours, startsGroup: true },
  { name: "atm", title: "ATM", show: Atm, about: "atm", icon: ICONS.atm, isWanted: ({ medium }) => medium === "atm" },
  { name: "ppp", title: "PPP", show: Ppp, about: "any", icon: ICONS.ppp, isWanted: ({ hasPpp }) => hasPpp },
  { name: "tables", title: "MIB tables", show: Tables, about: "probe", icon: ICONS.tables, startsGroup: true },
];

/** The views that are components of their own, and one for each dataset that asks for an entry in the menu. */
export function viewsWith(datasets: readonly Dataset[]): View[] {
  const plain = datasets.flatMap(({ name, medium, page }): View[] =>
    page?.menu ? [{ name, ...page.menu, about: medium, show: (props) => h(DatasetList, { ...props, name }) }] : [],
  );
  return [...BEFORE_DATASETS, ...plain, ...AFTER_DATASETS];
}
