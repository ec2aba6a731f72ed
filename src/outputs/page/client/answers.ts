// What the API answers, by the types of the code that answers.

import type { describeCaptures } from "../../../features/rmon/capture/capture-routes.ts";
import type { events } from "../../../features/rmon/event/event-dataset.ts";
import type { DescribedBucket, describeHistories } from "../../../features/rmon/history/history-routes.ts";
import type { describeAlarms } from "../../api/alarms.ts";
import type { Parsed } from "../../api/json.ts";
import type { describeProbe } from "../../api/probe.ts";
import type { Dated } from "../../api/scans.ts";
import type { Tables } from "../../api/tables.ts";
import type { ListName, RowOf } from "../../http/lists/source-lists.ts";

type Answer<Route extends (...given: never[]) => unknown> = Parsed<Awaited<ReturnType<Route>>>;

export type Probe = Answer<typeof describeProbe>;
export type Source = Probe["sources"][number];
export type Histories = Answer<typeof describeHistories>;
export type Bucket = Parsed<DescribedBucket>;
export type Alarm = Answer<typeof describeAlarms>["rows"][number];
export type Capture = Answer<typeof describeCaptures>["rows"][number];
export type LogEntry = Answer<ReturnType<typeof events>["show"]>;
export type TableList = Answer<Tables["list"]>;
export type TablePage = Answer<Tables["page"]>;
export type Row<Name extends ListName> = Parsed<RowOf<Name>>;

export interface Rows<Shown> {
  readonly rows: readonly Shown[];
}

export type ListPage<Shown> = Parsed<Omit<Dated<never>, "rows">> & Rows<Shown>;
