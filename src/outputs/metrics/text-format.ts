// Prometheus's text format, version 0.0.4.
import type { Work } from "../../clock/slices.ts";
import type { Family, Labels } from "../../engine/dataset/samples.ts";
import { labelValue } from "./label-value.ts";

export const TEXT_TYPE = "text/plain; version=0.0.4; charset=utf-8";

function labelText(labels: Labels): string {
  const pairs = Object.entries(labels)
    .filter(([, value]) => value !== "")
    .map(([name, value]) => `${name}="${labelValue(value).replace(/["\\]/g, "\\$&")}"`);
  return pairs.length > 0 ? `{${pairs.join()}}` : "";
}

export function* asText(families: readonly Family[]): Work<string> {
  let text = "";
  for (const { name, type, help, samples } of families) {
    text += `# HELP ${name} ${help}\n# TYPE ${name} ${type}\n`;
    for (const { suffix = "", labels, value } of samples) {
      text += `${name}${suffix}${labelText(labels)} ${value}\n`;
      yield;
    }
  }
  return text;
}
