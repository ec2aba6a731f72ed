// Every feature, for the main thread, and what each is handed of the others. `analysers.ts` is the list for the workers.

import type { Endpoint } from "../snmp/wire/endpoint.ts";
import type { OptionTexts } from "../text/option-text.ts";
import { flowArchive } from "./archive/archive-feature.ts";
import {
  ARCHIVE_DEFAULTS,
  ARCHIVE_OPTIONS,
  type ArchiveOptions,
  type ArchiveSettings,
} from "./archive/archive-options.ts";
import { artReports } from "./art/art-feature.ts";
import { atmRmon } from "./atm/atm-feature.ts";
import { ATM_DEFAULTS, ATM_OPTIONS, type AtmOptions, type AtmSettings } from "./atm/atm-options.ts";
import { dslProvisioning } from "./dsl/dsl-feature.ts";
import { dsmon } from "./dsmon/dsmon-feature.ts";
import { dynamicTemplates } from "./dynamic-template/template-feature.ts";
import { etherLike } from "./etherlike/etherlike-feature.ts";
import { flowExport } from "./flow-export/export-feature.ts";
import { EXPORT_DEFAULTS, EXPORT_OPTIONS, type ExportOptions } from "./flow-export/export-options.ts";
import { FLOW_DEFAULTS, FLOW_OPTIONS, type FlowOptions, type FlowSettings } from "./flows/flow-options.ts";
import { flowTables } from "./flows/flows-feature.ts";
import { interfaceTables } from "./interfaces/interfaces-feature.ts";
import { lldpAgent } from "./lldp/lldp-feature.ts";
import { NAME_DEFAULTS, NAME_OPTIONS, type NameOptions } from "./names/name-options.ts";
import type { NameSettings } from "./names/name-settings.ts";
import { hostNames } from "./names/names-feature.ts";
import { notificationLog } from "./notification-log/notification-log-feature.ts";
import {
  type NotificationSettings,
  TRAP_DEFAULTS,
  TRAP_OPTIONS,
  type TrapOptions,
} from "./notifications/notification-options.ts";
import { notifications } from "./notifications/notifications-feature.ts";
import { pppAudit, pppLinks } from "./ppp/ppp-feature.ts";
import { probeStatus } from "./probe-status/probe-status-feature.ts";
import { recording } from "./recording/recording-feature.ts";
import { RECORD_DEFAULTS, RECORD_OPTIONS, type RecordOptions } from "./recording/recording-options.ts";
import { alarms } from "./rmon/alarm/alarm-feature.ts";
import { CAPTURE_DEFAULTS, CAPTURE_OPTIONS, type CaptureOptions, captures } from "./rmon/capture/capture-feature.ts";
import { events } from "./rmon/event/event-feature.ts";
import { channels } from "./rmon/filter/filter-feature.ts";
import { historyGroup } from "./rmon/history/history-feature.ts";
import { hosts } from "./rmon/hosts/hosts-feature.ts";
import { matrix } from "./rmon/matrix/matrix-feature.ts";
import { mediaIndependentStats } from "./rmon/media-independent/media-independent-feature.ts";
import { statistics } from "./rmon/statistics/statistics-feature.ts";
import { hostTopN } from "./rmon/top-n/top-n-feature.ts";
import { addresses } from "./rmon2/address-map/address-map-feature.ts";
import {
  DIRECTORY_DEFAULTS,
  DIRECTORY_OPTIONS,
  type DirectoryOptions,
  protocolDirectory,
} from "./rmon2/directory/directory-feature.ts";
import { protocolDistribution } from "./rmon2/distribution/distribution-feature.ts";
import { ipHosts } from "./rmon2/ip-hosts/ip-hosts-feature.ts";
import { ipMatrix } from "./rmon2/ip-matrix/ip-matrix-feature.ts";
import { probeConfiguration } from "./rmon2/probe-config/probe-config-feature.ts";
import { userHistories } from "./rmon2/user-history/user-history-feature.ts";
import { security } from "./security/security-feature.ts";
import { serverTables } from "./servers/servers-feature.ts";
import { sflowExport } from "./sflow/sflow-feature.ts";
import { SFLOW_DEFAULTS, SFLOW_OPTIONS, type SflowOptions } from "./sflow/sflow-options.ts";
import { smon } from "./smon/smon-feature.ts";
import { systemGroup } from "./system/system-feature.ts";
import { usageTables } from "./usage/usage-feature.ts";

const notifier = notifications();
const links = pppLinks();
const hostGroup = hosts();
const eventGroup = events(notifier);
const directory = protocolDirectory();
const channelGroup = channels(eventGroup, directory);
const flows = flowTables();
const names = hostNames(flows);
const sflow = sflowExport();
const ppp = pppAudit(notifier, links);
const atm = atmRmon(ppp);
const dsl = dslProvisioning(ppp, atm, sflow);

/** A feature comes after those that it is handed. Default rows, menus and reports have this order too. */
export const FEATURES = {
  notifier,
  notificationLog: notificationLog(notifier),
  system: systemGroup(notifier),
  security: security(),
  links,
  interfaces: interfaceTables(notifier, links),
  etherLike: etherLike(),
  probeStatus: probeStatus(),
  directory,
  statistics: statistics(),
  mediaIndependent: mediaIndependentStats(),
  history: historyGroup(),
  hosts: hostGroup,
  hostTopN: hostTopN(hostGroup),
  matrix: matrix(),
  events: eventGroup,
  alarms: alarms(eventGroup),
  channels: channelGroup,
  captures: captures(channelGroup),
  protocols: protocolDistribution(directory),
  addresses: addresses(directory),
  ipHosts: ipHosts(directory),
  ipMatrix: ipMatrix(directory),
  userHistories: userHistories(),
  probeConfiguration: probeConfiguration(notifier),
  smon: smon(),
  flows,
  names,
  usage: usageTables(flows, names),
  dsmon: dsmon(),
  flowExport: flowExport(flows),
  archive: flowArchive(flows, eventGroup),
  servers: serverTables(flows),
  art: artReports(flows, directory),
  sflow,
  lldp: lldpAgent(notifier, sflow),
  ppp,
  atm,
  dsl,
  templates: dynamicTemplates(ppp, dsl),
  recording: recording(eventGroup, names),
};

/** The flags and config keys that features have of their own. */
export type FeatureOptions = AtmOptions &
  DirectoryOptions &
  CaptureOptions &
  RecordOptions &
  FlowOptions &
  NameOptions &
  TrapOptions &
  SflowOptions &
  ArchiveOptions &
  ExportOptions;

export const FEATURE_DEFAULTS: FeatureOptions = {
  ...ATM_DEFAULTS,
  ...DIRECTORY_DEFAULTS,
  ...CAPTURE_DEFAULTS,
  ...RECORD_DEFAULTS,
  ...FLOW_DEFAULTS,
  ...NAME_DEFAULTS,
  ...TRAP_DEFAULTS,
  ...SFLOW_DEFAULTS,
  ...EXPORT_DEFAULTS,
  ...ARCHIVE_DEFAULTS,
};

export const FEATURE_OPTIONS: OptionTexts<FeatureOptions> = {
  ...ATM_OPTIONS,
  ...DIRECTORY_OPTIONS,
  ...CAPTURE_OPTIONS,
  ...RECORD_OPTIONS,
  ...FLOW_OPTIONS,
  ...NAME_OPTIONS,
  ...TRAP_OPTIONS,
  ...SFLOW_OPTIONS,
  ...EXPORT_OPTIONS,
  ...ARCHIVE_OPTIONS,
};

/** All that the features are made with: their options, and what follows from the config file. */
export type FeatureSettings = FeatureOptions &
  ArchiveSettings &
  AtmSettings &
  FlowSettings &
  NameSettings &
  NotificationSettings & { readonly listen: readonly Endpoint[]; readonly collect: readonly string[] };
