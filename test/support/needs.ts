// What a test needs beyond Node. Where that is missing the test is skipped by name, and in CI it fails.
import { spawnSync } from "node:child_process";

const succeeds = (script) => () => spawnSync("sh", ["-c", script], { stdio: "ignore" }).status === 0;
const debian = (name, command = name) => ({ what: `Debian's ${name}`, isThere: succeeds(`command -v ${command}`) });

const NEEDS = {
  snmp: debian("snmp", "snmpbulkwalk"),
  snmptrapd: debian("snmptrapd"),
  smitools: debian("smitools", "smilint"),
  tshark: debian("tshark"),
  tcpdump: debian("tcpdump"),
  tcpreplay: debian("tcpreplay"),
  ethtool: debian("ethtool"),
  nftables: debian("nftables", "nft"),
  nfpcapd: debian("nfdump", "nfpcapd"),
  softflowd: debian("softflowd"),
  sfacctd: debian("pmacct", "sfacctd"),
  nfacctd: debian("pmacct", "nfacctd"),
  nfdump: debian("nfdump"),
  lldpd: debian("lldpd"),
  chromium: debian("chromium"),
  curl: debian("curl"),
  openssl: debian("openssl"),
  prometheus: debian("prometheus"),
  snmpExporter: debian("prometheus-snmp-exporter"),
  snmpd: debian("snmpd"),
  systemd: debian("systemd", "systemd-analyze"),
  lintian: debian("lintian"),
  man: debian("man-db", "man"),
  zsh: debian("zsh"),
  fish: debian("fish"),
  sfcapd: debian("nfdump-sflow", "sfcapd"),
  victoriaMetrics: debian("victoria-metrics"),
  zabbix: {
    what: "Debian's zabbix-server-pgsql, zabbix-frontend-php, php-cli, php-pgsql and postgresql",
    isThere: succeeds(
      "command -v zabbix_server && ls /usr/share/zabbix /usr/lib/postgresql/*/bin/initdb && php --ri pgsql",
    ),
  },
  checkSnmp: {
    what: "Debian's monitoring-plugins-standard",
    isThere: succeeds("test -x /usr/lib/nagios/plugins/check_snmp"),
  },
  pcapHeaders: { what: "Debian's libpcap-dev", isThere: succeeds("test -e /usr/include/pcap.h") },
  script: debian("bsdutils", "script"),
  namespaces: { what: "root and iproute2, for network namespaces", isThere: succeeds("unshare -n ip link set lo up") },
  mounts: { what: "root, for a mount namespace", isThere: succeeds("unshare -m mount -t tmpfs tmpfs /mnt") },
};

export function missing(names = Object.keys(NEEDS)) {
  return names.filter((name) => !NEEDS[name].isThere()).map((name) => NEEDS[name].what);
}
