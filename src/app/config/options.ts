// Every option that is both a flag and a key of the config file. The flag is the key in kebab case.
import type { FcsMode } from "../../capture/fcs.ts";
import { BACKENDS, type Backend } from "../../capture/source.ts";
import { COLLECTIONS, DEFAULT_COLLECTIONS } from "../../features/catalogue.ts";
import { FEATURE_DEFAULTS, FEATURE_OPTIONS, type FeatureOptions } from "../../features/features.ts";
import { LOG_FORMATS, LOG_LEVELS, type LogLevel } from "../../log.ts";
import { MAX_ROW_LIMIT } from "../../memory/table-layout.ts";
import { VERSIONS, type VersionName } from "../../snmp/access/rules.ts";
import type { Endpoint } from "../../snmp/wire/endpoint.ts";
import { MAX_MESSAGE_SIZE, MIN_MESSAGE_SIZE } from "../../snmp/wire/pdu.ts";
import type { OptionTexts } from "../../text/option-text.ts";
import { filePath } from "../../text/paths.ts";
import { bitRate, duration, largeNumber, size } from "../../text/quantities.ts";
import {
  engineId,
  listenAddress,
  nameList,
  nonEmpty,
  oneOf,
  positiveNumber,
  wholeNumber,
  yesOrNo,
} from "../../text/value-types.ts";
import { DECODING_DEFAULTS, DECODING_OPTIONS, type DecodingOptions } from "./decoding-options.ts";
import { HTTP_DEFAULTS, HTTP_OPTIONS, type HttpOptions } from "./http-options.ts";
import { METRICS_DEFAULTS, METRICS_OPTIONS, type MetricsOptions } from "./metrics-options.ts";

export interface Options extends FeatureOptions, DecodingOptions, HttpOptions, MetricsOptions {
  readonly speed?: number;
  readonly loop: boolean;
  readonly backend: Backend;
  readonly bufferSize: number;
  readonly linkSpeed?: number;
  readonly filter?: string;
  readonly fcs: FcsMode;
  readonly strictLengths: boolean;
  readonly maxRows: number;
  readonly workers?: number;
  readonly collect: readonly string[];
  readonly memory?: number;
  readonly maxControlRows: number;
  readonly reclaimAfter: number;
  readonly listen: readonly Endpoint[];
  readonly versions: readonly VersionName[];
  /** In hexadecimal. */
  readonly engineId?: string;
  readonly community?: string;
  readonly writeCommunity?: string;
  readonly readersSeePackets: boolean;
  readonly maxBulkSize: number;
  readonly stateDir?: string;
  readonly user?: string;
  readonly logLevel: LogLevel;
  readonly logFormat: (typeof LOG_FORMATS)[number];
}

export const DEFAULTS: Options = {
  loop: false,
  backend: "afpacket",
  bufferSize: 32,
  fcs: "auto",
  strictLengths: false,
  maxRows: 1_048_576,
  collect: DEFAULT_COLLECTIONS,
  maxControlRows: 256,
  reclaimAfter: 600,
  listen: [{ address: "127.0.0.1", port: 1161 }],
  versions: VERSIONS,
  readersSeePackets: false,
  /** Fits an Ethernet frame with its IPv4 and UDP headers. */
  maxBulkSize: 1472,
  ...FEATURE_DEFAULTS,
  ...DECODING_DEFAULTS,
  logLevel: "info",
  logFormat: "text",
  ...HTTP_DEFAULTS,
  ...METRICS_DEFAULTS,
};

// biome-ignore format: an option a line
export const OPTIONS: OptionTexts<Options> = {
  speed: { group: "Sources", value: "factor", type: positiveNumber, help: "replay at this multiple of the frames' own pace" },
  loop: { group: "Sources", type: yesOrNo, help: "replay files over and over, at speed 1 unless that is given" },
  backend: { group: "Sources", value: "name", type: oneOf(BACKENDS), help: "how to read interfaces: afpacket (Linux) or pcap" },
  bufferSize: { group: "Sources", value: "MiB", type: size("MiB", 1, 1024), help: "the kernel's ring for each interface" },
  linkSpeed: { group: "Sources", value: "rate", type: bitRate, help: "the sources' speed for utilization, such as 1G" },
  filter: { group: "Counting", value: "expression", type: nonEmpty, help: "count only the frames that match a tcpdump expression" },
  fcs: { group: "Counting", value: "mode", type: oneOf(["auto", "present", "absent"]), help: "whether frames end in their FCS: auto, present or absent" },
  strictLengths: { group: "Counting", type: yesOrNo, help: "count every frame over 1518 octets as bad, as RFC 2819 does" },
  ...DECODING_OPTIONS,
  maxRows: { group: "Counting", value: "n", type: largeNumber(1, MAX_ROW_LIMIT), help: "row limit of each table" },
  workers: { group: "Counting", value: "n", type: wholeNumber(1, 64), help: "threads that share the tables, and threads that read each interface (default: one of each for a source)" },
  collect: { group: "Rows", value: "list", type: nameList(COLLECTIONS), isList: true, help: "default rows to create, or none" },
  memory: { group: "Rows", value: "MiB", type: size("MiB", 1, 16_777_216), help: "for all rows at their largest (default: half of the machine's, or of the cgroup's)" },
  maxControlRows: { group: "Rows", value: "n", type: wholeNumber(1, 65_535), help: "row limit of each control table" },
  reclaimAfter: { group: "Rows", value: "seconds", type: duration("seconds", 1, 31_536_000), help: "life of a row that is left inactive" },
  listen: { group: "SNMP", value: "addr:port", type: listenAddress, isList: true, help: "where to answer; repeatable" },
  versions: { group: "SNMP", value: "list", type: nameList(VERSIONS), isList: true, help: "the SNMP versions to answer" },
  engineId: { group: "SNMP", value: "hex", type: engineId, help: "for SNMPv3 (default: drawn at random, and saved)" },
  community: { group: "SNMP", value: "name", type: nonEmpty, help: "read access (default: public, on loopback only)" },
  writeCommunity: { group: "SNMP", value: "name", type: nonEmpty, help: "read and write access" },
  readersSeePackets: { group: "SNMP", type: yesOrNo, help: "serve captured packets to read access too" },
  maxBulkSize: { group: "SNMP", value: "octets", type: size("octets", MIN_MESSAGE_SIZE, MAX_MESSAGE_SIZE), help: "size of a GETBULK reply" },
  ...FEATURE_OPTIONS,
  ...HTTP_OPTIONS,
  ...METRICS_OPTIONS,
  stateDir: { group: "Options", value: "dir", type: filePath, help: "where rows are saved (default: none for files)" },
  user: { group: "Options", value: "name", type: nonEmpty, help: "as root: run as this user, with only the capabilities needed" },
  logLevel: { group: "Options", value: "level", type: oneOf(LOG_LEVELS), help: "least severe to log: error, warn or info" },
  logFormat: { group: "Options", value: "format", type: oneOf(LOG_FORMATS), help: "of standard error: text or json" },
};
