import { feature, type Provider } from "../../engine/feature/feature.ts";
import type { Notifier } from "../notifications/notifier.ts";
import { DEFAULT_LOG_ROWS, serveNotificationLog } from "./notification-log.ts";
import { notificationLogMib } from "./notification-log-mib.ts";

export const notificationLog = (notifier: Provider<Notifier>) =>
  feature({
    mibs: [notificationLogMib],
    defaultRows: () => DEFAULT_LOG_ROWS,
    create: (context) => serveNotificationLog(context, notifier.of(context)),
  });
