import type { MetricsSettings } from "../../outputs/metrics/datasets.ts";
import type { OptionTexts } from "../../text/option-text.ts";
import { filePath } from "../../text/paths.ts";
import { duration, size } from "../../text/quantities.ts";
import { BadValue, textType, wholeNumber } from "../../text/value-types.ts";

export interface MetricsOptions extends MetricsSettings {
  readonly remoteWrite?: string;
  readonly remoteWriteInterval: number;
  readonly remoteWriteTimeout: number;
  readonly remoteWriteQueue: number;
  /** Each is name=value. */
  readonly remoteWriteLabel: readonly string[];
  readonly remoteWritePasswordFile?: string;
  readonly remoteWriteTokenFile?: string;
}

export const METRICS_DEFAULTS: MetricsOptions = {
  metricsTop: 20,
  metricsLimit: 100,
  remoteWriteInterval: 15,
  remoteWriteTimeout: 30,
  remoteWriteQueue: 16,
  remoteWriteLabel: [],
};

const httpUrl = textType((text) => {
  if (/^https?:\/\//i.test(text) && URL.canParse(text)) return text;
  throw new BadValue("give an http or https URL, such as http://192.0.2.9:9090/api/v1/write");
});

const label = textType((text) => {
  if (/^(?!__)[a-z_]\w*=./is.test(text)) return text;
  throw new BadValue(
    "give name=value, such as site=oslo; a name has letters, digits and _, and starts with no digit or __",
  );
});

// biome-ignore format: an option a line
export const METRICS_OPTIONS: OptionTexts<MetricsOptions> = {
  metricsTop: { group: "Prometheus", value: "n", type: wholeNumber(0, 10_000), help: "the busiest hosts of a source that get series of their own" },
  metricsLimit: { group: "Prometheus", value: "n", type: wholeNumber(0, 10_000), help: "the same for protocols, applications, services, VLANs, DSCPs, circuits and neighbours" },
  remoteWrite: { group: "Prometheus", value: "url", type: httpUrl, help: "send the metrics to this remote-write receiver" },
  remoteWriteInterval: { group: "Prometheus", value: "seconds", type: duration("seconds", 1, 3600), help: "between samples" },
  remoteWriteTimeout: { group: "Prometheus", value: "seconds", type: duration("seconds", 1, 3600), help: "to wait for an answer" },
  remoteWriteQueue: { group: "Prometheus", value: "MiB", type: size("MiB", 1, 1024), help: "for samples that wait out an outage" },
  remoteWriteLabel: { group: "Prometheus", value: "name=value", type: label, isList: true, help: "for every series, such as instance=oslo-1; repeatable" },
  remoteWritePasswordFile: { group: "Prometheus", value: "file", type: filePath, help: "holds the password of the user in the URL" },
  remoteWriteTokenFile: { group: "Prometheus", value: "file", type: filePath, help: "holds a bearer token" },
};
