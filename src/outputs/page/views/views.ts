import type { FunctionComponent } from "preact";
import type { Source } from "../client/answers.ts";
import type { IconName } from "../parts/icon.tsx";
import { Alarms } from "./alarms.tsx";
import { Atm } from "./atm.tsx";
import { Captures } from "./captures.tsx";
import { History } from "./history.tsx";
import { Host } from "./host.tsx";
import { Matrix } from "./matrix.tsx";
import { Neighbours } from "./neighbours.tsx";
import { Overview } from "./overview.tsx";
import { Ppp } from "./ppp.tsx";
import { Tables } from "./tables.tsx";
import { Conversations, Hosts, Protocols, Vlans } from "./traffic.tsx";
import type { ViewProps } from "./view.ts";

export interface View {
  /** In the address. */
  readonly name: string;
  readonly title: string;
  readonly show: FunctionComponent<ViewProps>;
  /** The sources that it is about; "probe" if it is about none. */
  readonly about: Source["medium"] | "any" | "probe";
  /** Its place in the menu, or that of the view under which it stands. */
  readonly menu: IconName;
  readonly startsGroup?: boolean;
}

// biome-ignore format: a view a line
export const VIEWS: readonly View[] = [
  { name: "overview", title: "Overview", show: Overview, about: "any", menu: "overview" },
  { name: "history", title: "History", show: History, about: "ethernet", menu: "history" },
  { name: "hosts", title: "Hosts", show: Hosts, about: "ethernet", menu: "hosts", startsGroup: true },
  { name: "host", title: "Host", show: Host, about: "ethernet", menu: "hosts" },
  { name: "conversations", title: "Conversations", show: Conversations, about: "ethernet", menu: "conversations" },
  { name: "matrix", title: "Matrix", show: Matrix, about: "ethernet", menu: "matrix" },
  { name: "protocols", title: "Protocols", show: Protocols, about: "ethernet", menu: "protocols" },
  { name: "vlans", title: "VLANs", show: Vlans, about: "ethernet", menu: "vlans" },
  { name: "alarms", title: "Alarms", show: Alarms, about: "probe", menu: "alarms", startsGroup: true },
  { name: "captures", title: "Captures", show: Captures, about: "probe", menu: "captures" },
  { name: "atm", title: "ATM", show: Atm, about: "atm", menu: "atm", startsGroup: true },
  { name: "ppp", title: "PPP", show: Ppp, about: "any", menu: "ppp" },
  { name: "neighbours", title: "Neighbours", show: Neighbours, about: "ethernet", menu: "neighbours" },
  { name: "tables", title: "MIB tables", show: Tables, about: "probe", menu: "tables", startsGroup: true },
];
