import { hello, OPTIONAL_TLVS } from "../../support/lldp.ts";

/** LLDP's remote tables. sFlow's rows are there from the start. */
export default async function fill(probe) {
  await probe.services.lldp.start();
  probe.feed([hello(1, { ttl: 65_535 }, ...OPTIONAL_TLVS)]);
}
