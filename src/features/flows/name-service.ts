// What the flow table needs of whoever knows names.
import type { DataSource } from "../../engine/data-source.ts";
import type { FlowKey } from "./flow-key.ts";
import type { Side } from "./worker/flow-layout.ts";

/** It is asked for every record, so a lookup must not allocate. A time is in microseconds since 1970, if it is known. */
export interface NameService {
  /** The name that one end of the flow had at that time. */
  hostName(source: DataSource, flow: FlowKey, side: Side, time: number | null): string | null;
  /** The name that the flow's client had last asked DNS for, by that time, when it got the server's address. */
  askedName(source: DataSource, flow: FlowKey, time: number | null): string | null;
  /** What people call the service at a name. */
  serviceOf(serverName: string): string | null;
}
