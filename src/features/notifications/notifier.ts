import { toTicks } from "../../clock/clock.ts";
import { limitedLog } from "../../clock/limited-log.ts";
import { RateLimit } from "../../clock/rate-limit.ts";
import type { FeatureContext } from "../../engine/feature/context.ts";
import { isVisibleIn, type Notification } from "../../snmp/notify/messages.ts";
import { type Delivery, Sender } from "../../snmp/notify/sender.ts";
import { EMPTY } from "../../snmp/smi/conventions.ts";
import { type NotificationType, objectOid } from "../../snmp/smi/declaration.ts";
import { ownQuery } from "../../snmp/tree/query.ts";
import { formatEndpoint } from "../../snmp/wire/endpoint.ts";
import type { Oid } from "../../snmp/wire/oid.ts";
import { FilterProfiles } from "./filter-profiles.ts";
import type { Destination, NotificationSettings } from "./notification-options.ts";
import { Targets } from "./targets.ts";

/** What a notification is about. */
export interface Occasion {
  /** Of the row that its objects belong to. */
  readonly index: Oid;
  /** On the data clock, if it is not now. */
  readonly time?: number;
  /** By column key, for the objects that may have changed since. The others are read from the tree. */
  readonly values?: Readonly<Record<string, unknown>>;
  readonly variable?: Notification["variable"];
}

/** How many seconds' worth of notifications may be sent at once. */
const BURST_SECONDS = 5;
const WARNINGS = { perSecond: 1 / 60, burst: 3 };

/** Hands each notification to the log, and sends it to its receivers. */
export class Notifier {
  readonly profiles: FilterProfiles;
  readonly sender: Sender;
  throttled = 0;
  private readonly logs: ((notification: Notification, time: number) => void)[] = [];
  private readonly eventReceivers: ((community: Uint8Array) => Delivery[])[] = [];
  private readonly targets: Targets;
  /** One rate limit for each type of notification, so that a flood of one type does not silence the others. */
  private readonly limits = new Map<NotificationType, RateLimit>();

  constructor(
    private readonly context: FeatureContext,
    private readonly settings: NotificationSettings,
  ) {
    this.profiles = new FilterProfiles(context);
    this.targets = new Targets(context, this.profiles);
    const warn = limitedLog(context.protocolClock, WARNINGS, context.warn);
    this.sender = new Sender(context.protocolClock, context.engine, (to, reason) => {
      warn(`cannot notify ${formatEndpoint(to)}: ${reason}`);
    });
  }

  /** The log is given every notification, also those that are throttled. */
  addLog(log: (notification: Notification, time: number) => void): void {
    this.logs.push(log);
  }

  /** `receiversOf` gives further receivers for the traps of an event with this community. */
  addEventReceivers(receiversOf: (community: Uint8Array) => Delivery[]): void {
    this.eventReceivers.push(receiversOf);
  }

  /** `community` is given for an event, and may be empty. */
  raise(type: NotificationType, occasion: Occasion = { index: [] }, community?: Uint8Array): void {
    const { time = this.context.dataClock.now(), variable } = occasion;
    const notification = { oid: type.oid, ticks: toTicks(time), varbinds: this.varbindsOf(type, occasion), variable };
    for (const log of this.logs) log(notification, time);
    const deliveries = [
      ...this.settings.destinations.map((to) => this.deliveryTo(to, community ?? EMPTY)),
      ...(community ? this.eventReceivers.flatMap((receiversOf) => receiversOf(community)) : []),
      ...this.targets.deliveriesOf(notification),
    ].filter(({ user }) => isVisibleIn(user?.notifyView, notification));
    if (deliveries.length > 0 && !this.limitOf(type).admits()) this.throttled++;
    else for (const delivery of deliveries) this.sender.send(notification, delivery);
  }

  private deliveryTo(to: Destination, community: Uint8Array): Delivery {
    if (to.userName === undefined) return to.yieldsCommunity && community.length > 0 ? { ...to, community } : to;
    const user = this.context.policy.userNamed(Buffer.from(to.userName));
    if (!user) throw new Error(`there is no user ${to.userName}`);
    return { ...to, user };
  }

  private varbindsOf({ objects }: NotificationType, { index, values = {} }: Occasion): Notification["varbinds"] {
    const { tree, protocolClock } = this.context;
    return objects.map(({ table, key }) => {
      const oid = [...objectOid(table, key), ...index];
      const value =
        key in values ? table.columns[key].syntax.encode(values[key]) : tree.get(oid, ownQuery(protocolClock.now()));
      return { oid, value };
    });
  }

  private limitOf(type: NotificationType): RateLimit {
    const [{ protocolClock }, rate] = [this.context, this.settings.maxNotifications];
    const limit = this.limits.get(type) ?? new RateLimit(protocolClock, rate, rate * BURST_SECONDS);
    this.limits.set(type, limit);
    return limit;
  }
}
