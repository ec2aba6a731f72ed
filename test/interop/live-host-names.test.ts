// A lease and an mDNS announcement on a veth pair, read back with net-snmp and curl.
import { expect, test } from "vitest";
import { startProbe } from "../support/command.ts";
import { timedPcap } from "../support/flows.ts";
import { namespace } from "../support/namespace.ts";
import { announced, lease, lookup, sent } from "../support/naming.ts";
import { execute, snmpTools } from "../support/snmp-tools.ts";
import { describeWith } from "../support/suite.ts";

async function mirror() {
  const network = namespace();
  network.addCable();
  const probe = await startProbe(["-i", "mirror", "--max-rows", "2000"], { prefix: network.prefix });
  const curl = async (path) =>
    (await execute([...network.prefix, "curl", "-q", "-s", "--noproxy", "*", probe.url + path])).stdout;
  return { network, curl, snmp: snmpTools(probe) };
}

describeWith(["namespaces", "tcpreplay", "snmp", "curl"], "host names on a live port", () => {
  test("are in the MIB, the API and the metrics", async () => {
    const { network, curl, snmp } = await mirror();
    await network.send(timedPcap([...lease(0, 1, 1, "ann"), announced(1, 2, "tv.local"), sent(2, 1, 2, [1, 2])]));
    const indexes = ["1.4.10.0.0.1", "1.4.10.0.0.2", "1.6.2.0.0.0.0.1"];
    const column = (...values) => Object.fromEntries(indexes.map((index, i) => [index, values[i]]));
    await expect.poll(() => snmp.walk("rmonProbeHostNameText")).toEqual(column("ann", "tv.local", "ann"));
    expect(await snmp.walk("rmonProbeHostNameOrigin")).toEqual(column("dhcp", "mdns", "dhcp"));
    await expect
      .poll(async () => JSON.parse(await curl("api/v1/sources/1/ip-conversations?search=ann&host=10.0.0.2")).rows)
      .toMatchObject([{ sourceName: "ann", destinationName: "tv.local" }]);
    const metrics = await curl("metrics");
    expect(metrics).toContain('rmon_host_info{source="mirror",if_index="1",address="02:00:00:00:00:01",name="ann"} 1');
    expect(metrics).toContain('rmon_ip_host_info{source="mirror",if_index="1",address="10.0.0.2",name="tv.local"} 1');
  });

  test("are walked in order while a flood evicts them", async () => {
    const { network, snmp } = await mirror();
    const flood = timedPcap(
      Array.from({ length: 5000 }, (_, i) => lookup(0, 1, `n${i}.test`, 1000 + ((i * 7919) % 60_013))),
    );
    await network.send(flood);
    await expect.poll(() => snmp.get("rmonProbeNameCacheEvictions.4")).toBeGreaterThan(0);
    let isFlooding = true;
    const sending = network.send(flood, "mirror-far", "--loop", "40").finally(() => {
      isFlooding = false;
    });
    do {
      // snmpwalk fails at an OID that does not increase.
      const { status, stdout } = await snmp.run("snmpwalk", "rmonProbeHostNameText");
      expect([status, stdout.includes(".test")]).toEqual([0, true]);
    } while (isFlooding);
    await sending;
  });
});
