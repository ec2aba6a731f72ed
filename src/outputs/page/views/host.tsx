import type { ListPage, Row } from "../client/answers.ts";
import { withQuery } from "../client/api.ts";
import { count, octets, percent, plural, shareOf } from "../client/format.ts";
import { usePolled } from "../client/polling.ts";
import { linkTo } from "../client/route.ts";
import { aboutMac, HostLink, isMac } from "../parts/cells.tsx";
import { Card, Empty, Pending, Tile } from "../parts/parts.tsx";
import { HostFlows } from "./flows.tsx";
import { ConversationList } from "./traffic.tsx";
import { pathOf, type ViewProps } from "./view.ts";

const SHOWN_ADDRESSES = 12;

/** From the address map. A router has all the IP addresses behind it. */
function OtherAddresses({ source, address }: ViewProps & { address: string }) {
  const path = withQuery(pathOf(source, "addresses"), { host: address, limit: SHOWN_ADDRESSES });
  const page = usePolled<ListPage<Row<"addresses">>>(path, 10_000).data;
  if (!page?.matching) return null;
  const more = page.matching - page.rows.length;
  return (
    <Card title={isMac(address) ? "IP addresses that it has sent from" : "MAC address that it last sent from"}>
      <ul class="chips">
        {page.rows.map((row) => (
          <li key={row.address}>
            {isMac(address) ? <HostLink address={row.address} /> : <HostLink address={row.mac} vendor={row.vendor} />}
            {isMac(address) && source.flows && (
              <a class="note" href={linkTo("flows", { host: row.address })} aria-label={`Flows of ${row.address}`}>
                Flows
              </a>
            )}
          </li>
        ))}
        {more > 0 && <li class="muted">and {count(more)} more; it may be a router</li>}
      </ul>
    </Card>
  );
}

export function Host(props: ViewProps) {
  const { source } = props;
  const { address = "" } = props.given;
  const isIp = !isMac(address);
  const path = withQuery(pathOf(source, isIp ? "ip-hosts" : "hosts"), { host: address || "none" });
  const polled = usePolled<ListPage<Row<"ip-hosts"> | Row<"hosts">>>(path);
  const host = polled.data?.rows.at(0);
  if (!host) {
    return (
      <>
        {" "}
        <Card title={address}>
          {polled.data ? (
            <Empty title="No such host">It has not been seen on {source.name}, or has been evicted.</Empty>
          ) : (
            <Pending polled={polled} />
          )}
        </Card>
        {isIp && address && source.flows && <HostFlows {...props} host={address} />}
      </>
    );
  }
  const share = (part: number): string => shareOf(part, polled.data?.sourceOctets);
  return (
    <>
      <h2 class="subject">
        <span class="address">{host.address}</span>
        {"vendor" in host && <span class="muted">{aboutMac(host.address, host.vendor)}</span>}
      </h2>
      <div class="tiles">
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
      <OtherAddresses {...props} address={host.address} />
      {isIp && source.flows && <HostFlows {...props} host={host.address} />}
      <ConversationList {...props} isIp={isIp} host={host.address} />
    </>
  );
}
