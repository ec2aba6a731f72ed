// The message is a capture filter that Wireshark hands to extcap.
import assert from "node:assert/strict";
import { UsageFailure } from "../../../src/failure.ts";
import { conditionArguments } from "../../../src/manager/extcap/capture-filter.ts";
import { mutateWords } from "../support/words.ts";

const FILTERS = [
  "",
  "(host 192.0.2.1 or net 10.0.0.0/8) && port 53",
  "ether host 2:0:0:0:0:1 and vlan 5",
  "ip6 || ether proto 0x88cc",
];

function run([filter]) {
  try {
    const flags = conditionArguments(filter.toString()).filter((_, place) => place % 2 === 0);
    for (const flag of flags) assert.match(flag, /^--(ip|port|mac|vlan|ether-type)$/, "a filter gives another flag");
  } catch (error) {
    if (!(error instanceof UsageFailure)) throw error;
  }
}

export default {
  files: /extcap\/capture-filter/,
  isSingle: true,
  shortRun: 500,
  seeds: () => FILTERS.map((filter) => [Buffer.from(filter)]),
  mutate: mutateWords,
  start: () => ({ run }),
};
