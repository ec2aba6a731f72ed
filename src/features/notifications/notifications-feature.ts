import { feature } from "../../engine/feature/feature.ts";
import { PRIVATE_MIB } from "../../engine/feature/private-mib.ts";
import { partOf } from "../../snmp/smi/module-parts.ts";
import { serveScalars } from "../../snmp/tree/serve.ts";
import { notificationMib } from "./notification-mib.ts";
import type { NotificationSettings } from "./notification-options.ts";
import { Notifier } from "./notifier.ts";
import { NOTIFY_NODES, probeNotify } from "./private-mib.ts";
import { targetMib } from "./target-mib.ts";

export const notifications = () =>
  feature({
    mibs: [targetMib, notificationMib, partOf(PRIVATE_MIB, [probeNotify], { nodes: NOTIFY_NODES })],
    create(context, settings: NotificationSettings) {
      const notifier = new Notifier(context, settings);
      serveScalars(context.tree, probeNotify, {
        delivered: () => notifier.sender.delivered,
        failed: () => notifier.sender.failed,
        throttled: () => notifier.throttled,
      });
      return notifier;
    },
    stop: (notifier) => notifier.sender.close(),
    outputs: (notifier) => ({
      metrics(samples) {
        const { delivered, failed } = notifier.sender;
        const outcomes = { delivered, failed, throttled: notifier.throttled };
        samples.addBy("rmon_notifications_total", "Traps and informs.", "outcome", outcomes);
      },
    }),
  });
