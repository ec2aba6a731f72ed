import { expect, test } from "vitest";
import { frame, pcap } from "../support/captures.ts";
import { startProbe } from "../support/command.ts";
import { namespace } from "../support/namespace.ts";
import { scratchFile } from "../support/scratch.ts";
import { snmpTools } from "../support/snmp-tools.ts";
import { describeWith } from "../support/suite.ts";

describeWith(["namespaces", "mounts", "snmp"], "--listen 0.0.0.0", () => {
  test("answers on the loopback addresses that a host name can have", async () => {
    const hosts = scratchFile("127.0.0.1 localhost\n127.3.2.1\tprobe # lab\n");
    const withHosts = ["unshare", "-m", "sh", "-ec", 'mount --bind $0 /etc/hosts; exec "$@"', hosts];
    const prefix = [...namespace().prefix, ...withHosts];
    const probe = await startProbe(["-r", scratchFile(pcap([frame(1, 2)]))], { prefix, listen: "0.0.0.0:0" });
    for (const host of ["127.0.0.1", "127.0.1.1", "127.0.0.2", "127.3.2.1"]) {
      expect(await snmpTools(probe, { host }).get("etherStatsPkts.1")).toBe(1);
    }
  });
});
