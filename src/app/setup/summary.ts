// What `setup` prints when it is done: the poller's settings, the page's address, and the commands to try.
import { hostname } from "node:os";
import { archiveIn } from "../../features/archive/archive-options.ts";
import { installedPath } from "../../installation.ts";
import { type Endpoint, formatEndpoint, isLoopback, isWildcard, parseEndpoint } from "../../snmp/wire/endpoint.ts";
import { httpEndpoint } from "../config/http-options.ts";
import { SERVICE_CONFIG } from "../config/service-paths.ts";
import { type Choices, V3 } from "./choices.ts";
import { type Draft, POLLER_NAME } from "./draft.ts";
import { machineInterfaces } from "./interfaces.ts";
import type { Service } from "./service.ts";

const quoted = (word: string): string => (/^[\w./:@-]+$/.test(word) ? word : `'${word.replaceAll("'", "'\\''")}'`);

/** As another machine would name it. */
function fromOutside(endpoint: Endpoint): string {
  if (!isWildcard(endpoint)) return formatEndpoint(endpoint);
  const addresses = machineInterfaces().flatMap((each) => (each.isLoopback ? [] : each.addresses));
  const address = addresses.find((each) => each.includes(":") === endpoint.address.includes(":")) ?? hostname();
  return formatEndpoint({ address, port: endpoint.port });
}

function section(heading: string, lines: readonly string[]): string[] {
  return lines.length > 0 ? [[heading, ...lines.map((line) => `  ${line}`)].join("\n")] : [];
}

function startLines({ config, interfaces }: Choices, service: Service | undefined): string[] {
  const ports = interfaces.flatMap((name) => name.split(","));
  const disabled = machineInterfaces().filter(({ name, isDisabled }) => isDisabled && ports.includes(name));
  return [
    ...disabled.map(({ name }) => `sudo ip link set ${quoted(name)} up    # docs/deploy.md has it come up at boot`),
    ...(service?.folders.length ? ["sudo systemctl daemon-reload"] : []),
    service ? "sudo systemctl enable --now rmon-probe" : `sudo rmon-probe run --config ${quoted(config)}`,
  ];
}

function pollerSections({ pollers, auth }: Choices, { secrets, listen }: Draft): string[] {
  const [agent] = listen.flatMap((text) => parseEndpoint(text) ?? []).map(fromOutside);
  const [authPassword, privPassword] = [secrets.get("auth-password"), secrets.get("priv-password")];
  const community = secrets.get("community");
  const hash = auth === "sha1" ? "SHA" : auth.toUpperCase().replace("SHA", "SHA-");
  const walk = (access: string): string =>
    `snmpwalk ${access} ${quoted(agent.startsWith("[") ? `udp6:${agent}` : agent)} 1.3.6.1.2.1.16.1.1`;
  const user = (): string[] => [
    `address:         ${agent}`,
    `user:            ${POLLER_NAME}`,
    "security level:  authPriv",
    `authentication:  ${hash}, password ${authPassword}`,
    `privacy:         AES-128, password ${privPassword}`,
    walk(`-v3 -l authPriv -u ${POLLER_NAME} -a ${hash} -A ${authPassword} -x AES -X ${privPassword}`),
  ];
  const networks = (): string[] => [
    `address:         ${agent}`,
    `community:       ${community}`,
    `accepted from:   ${pollers.filter((poller) => poller !== V3).join(", ")}`,
    walk(`-v2c -c ${community}`),
  ];
  return [
    ...section("For a poller with SNMPv3:", authPassword ? user() : []),
    ...section("For a poller with SNMPv2c:", community ? networks() : []),
    ...section("For Zabbix, import:", pollers.length > 0 ? [installedPath("contrib/zabbix/rmon-probe.yaml")] : []),
  ];
}

function pageLines({ options }: Choices, { secrets }: Draft): string[] {
  const httpToken = secrets.get("http-token");
  const endpoint = httpEndpoint({ http: options.get("http")?.[0], httpToken, httpHost: [] });
  if (!endpoint) return [];
  const url = `http://${fromOutside(endpoint)}/${httpToken ? `#token=${httpToken}` : ""}`;
  const tunnel = `from another machine, after: ssh -L ${endpoint.port}:${formatEndpoint(endpoint)} ${hostname()}`;
  return isLoopback(endpoint) ? [url, tunnel] : [url];
}

/** What the probe keeps on the disk is not for every user to read. */
function trialLines({ config, options }: Choices): string[] {
  const [archive] = options.get("archive") ?? options.get("stateDir")?.map(archiveIn) ?? [];
  return [
    "rmon-probe top",
    ...(archive === "off" ? [] : [`sudo rmon-probe query${archive ? ` --archive ${quoted(archive)}` : ""} --from 15m`]),
    ...(options.has("record") ? [`sudo rmon-probe extract --config ${quoted(config)} --from 1m -w latest.pcap`] : []),
  ];
}

export function summaryOf(choices: Choices, draft: Draft, service: Service | undefined, written: string[]): string {
  const lacksService = choices.config === SERVICE_CONFIG && !service;
  const sections = [
    ...section("Wrote:", written),
    ...section(
      lacksService ? "Start the probe (for a service, see docs/deploy.md):" : "Start the probe:",
      startLines(choices, service),
    ),
    ...pollerSections(choices, draft),
    ...section("The web page:", pageLines(choices, draft)),
    ...section("On this machine, try:", trialLines(choices)),
  ];
  return `${sections.join("\n\n")}\n`;
}
