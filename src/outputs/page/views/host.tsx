import { useContext } from "preact/hooks";
import { hostIn, placeText } from "../../../engine/dataset/host-labels.ts";
import type { ListPage, Row } from "../client/answers.ts";
import { withQuery } from "../client/api.ts";
import { bitRate, count, octets, percent, plural, shareOf } from "../client/format.ts";
import { usePolled } from "../client/polling.ts";
import { linkTo } from "../client/route.ts";
import { Stores } from "../client/stores.ts";
import { aboutMac, HostLink, isMac } from "../parts/cells.tsx";
import { PacketsButton } from "../parts/downloads.tsx";
import { Card, Empty, Pending, Tile } from "../parts/parts.tsx";
import { HostFlows } from "./flows.tsx";
import { HostUsage } from "./host-usage.tsx";
import { HostTotals } from "./past-tables.tsx";
import { ConversationList } from "./traffic.tsx";
import { hasRates, pathOf, type ViewProps } from "./view.ts";

/** A MAC address that has sent from more IP addresses is taken for a router's. */
const SHOWN_ADDRESSES = 12;

type Counted = Row<"ip-hosts"> | Row<"hosts">;

/** From the address map. A router has all the IP addresses behind it. */
function OtherAddresses({ source, isIp, page }: ViewProps & { isIp: boolean; page: ListPage<Row<"addresses">> }) {
  const more = page.matching - page.rows.length;
  return (
    <Card title={isIp ? "MAC address that it last sent from" : "IP addresses that it has sent from"}>
      <ul class="chips">
        {page.rows.map((row) => (
          <li key={row.address}>
            {isIp ? <HostLink {...hostIn(row, "mac")} vendor={row.vendor} /> : <HostLink {...hostIn(row, "address")} />}
            {!isIp && source.flows && (
              <a class="note" href={linkTo("flows", { host: row.address })} aria-label={`Flows of ${row.address}`}>
                Flows
              </a>
            )}
          </li>
        ))}
        {more > 0 && (
          <li class="muted">and {count(more)} more; it may be a router, so choose an address to see what that does</li>
        )}
      </ul>
    </Card>
  );
}

function Tiles({ host, sourceOctets, rate }: { host: Counted; sourceOctets?: number | null; rate?: number }) {
  const share = (part: number): string => shareOf(part, sourceOctets);
  return (
    <div class="tiles">
      {rate !== undefined && (
        <Tile label="Now" value={bitRate(rate)}>
          Both directions
        </Tile>
      )}
      <Tile label="Sent" value={octets(host.outOctets)}>
        {plural(host.outFrames, "frame")}, {share(host.outOctets)} of octets
      </Tile>
      <Tile label="Received" value={octets(host.inOctets)}>
        {plural(host.inFrames, "frame")}, {share(host.inOctets)} of octets
      </Tile>
      {"vendor" in host && (
        <>
          <Tile label="Sent to groups" value={count(host.outBroadcastFrames + host.outMulticastFrames)}>
            {count(host.outBroadcastFrames)} broadcast, {count(host.outMulticastFrames)} multicast
          </Tile>
          <Tile label="Errors" value={count(host.outErrors)} tone={host.outErrors > 0 ? "warning" : undefined}>
            {percent(host.outErrors / host.outFrames || 0)} of the frames it sent
          </Tile>
        </>
      )}
    </div>
  );
}

export function Host(props: ViewProps) {
  const { source } = props;
  const { address = "" } = props.given;
  const isIp = !isMac(address);
  const { archive } = useContext(Stores);
  const totals = isIp && address && archive && archive.state !== "off" && <HostTotals {...props} host={address} />;
  const listOf = (list: string, query = {}): string =>
    withQuery(pathOf(source, list), { host: address || "none", ...query });
  const polled = usePolled<ListPage<Counted>>(listOf(isIp ? "ip-hosts" : "hosts"));
  const mapped = usePolled<ListPage<Row<"addresses">>>(listOf("addresses", { limit: SHOWN_ADDRESSES }), 10_000).data;
  const own = mapped && mapped.matching <= SHOWN_ADDRESSES ? mapped.rows : [];
  const addresses = isIp ? [address] : own.map((row) => row.address);
  const hasUsage = source.hasUsage && Boolean(addresses[0]);
  const usagePath = withQuery(pathOf(source, "host-usage"), { among: addresses.join() });
  const usage = usePolled<ListPage<Row<"host-usage">>>(hasUsage ? usagePath : undefined).data?.rows ?? [];

  const host = polled.data?.rows.at(0);
  const known = host ?? (isIp ? usage.at(0) : undefined);
  if (!known) {
    return (
      <>
        <Card title={address}>
          {polled.data ? (
            <Empty title="No such host">It has not been seen on {source.name}, or has been evicted.</Empty>
          ) : (
            <Pending polled={polled} />
          )}
        </Card>
        {isIp && address && source.flows && <HostFlows {...props} host={address} />}
        {totals}
      </>
    );
  }
  const name = known.name ?? usage.find((row) => row.isLocal && row.name !== null)?.name;
  const about = "vendor" in known ? aboutMac(known.address, known.vendor) : placeText(hostIn(known, "address"));
  const rate = usage.reduce((sum, row) => sum + (row.bitsPerSecond ?? 0), 0);
  return (
    <>
      <h2 class="subject">
        {name && <strong>{name}</strong>}
        <span class="address">{known.address}</span>
        {about && <span class="muted">{about}</span>}
        <PacketsButton
          of={known.address}
          query={{
            source: source.ifIndex,
            ...(isIp ? { host: known.address } : { filter: `ether host ${known.address}` }),
          }}
        />
      </h2>
      {host && (
        <Tiles
          host={host}
          sourceOctets={polled.data?.sourceOctets}
          rate={hasRates(props) && usage.length > 0 ? rate : undefined}
        />
      )}
      {mapped && mapped.matching > 0 && <OtherAddresses {...props} isIp={isIp} page={mapped} />}
      <HostUsage {...props} addresses={addresses} />
      {isIp && source.flows && <HostFlows {...props} host={known.address} />}
      {totals}
      {host && !(isIp && hasUsage) && <ConversationList {...props} isIp={isIp} host={known.address} />}
    </>
  );
}
