// Who talks to whom, among the hosts of the busiest conversations.
import { useState } from "preact/hooks";
import { hostIn } from "../../../engine/dataset/host-labels.ts";
import type { ListPage, Row } from "../client/answers.ts";
import { withQuery } from "../client/api.ts";
import { count, octets, plural } from "../client/format.ts";
import { usePolled } from "../client/polling.ts";
import { HostLink, LayerChoice } from "../parts/cells.tsx";
import { CsvButton } from "../parts/downloads.tsx";
import { Card, Empty, Pending } from "../parts/parts.tsx";
import { pathOf, type ViewProps } from "./view.ts";

type Conversation = Row<"ip-conversations"> & Partial<Row<"conversations">>;

const HOSTS = 20;
/** The choice of hosts changes slowly, so that the picture holds still. */
const CHOICE_POLL_MS = 15_000;
/** The scale spans at most this factor, or one small exchange would wash out the rest. */
const MAX_RANGE = 1e4;
/** The longest IPv6 address fits. */
const LONGEST_HEADING = 39;

const shortened = (name: string): string =>
  name.length > LONGEST_HEADING ? `${name.slice(0, LONGEST_HEADING - 1)}…` : name;

function Picture({ hosts, conversations }: { hosts: readonly string[]; conversations: readonly Conversation[] }) {
  const [pointed, setPointed] = useState("");
  const cells = new Map(conversations.map((each) => [`${each.source} → ${each.destination}`, each]));
  const most = Math.max(...conversations.map((each) => each.octets));
  const least = Math.max(Math.min(...conversations.map((each) => each.octets)), most / MAX_RANGE);
  const heatOf = (value: number): number =>
    most > least ? Math.max(Math.log(value / least), 0) / Math.log(most / least) : 1;
  const vendors = new Map(
    conversations.flatMap((each) => [
      [each.source, each.sourceVendor] as const,
      [each.destination, each.destinationVendor] as const,
    ]),
  );
  const names = new Map(
    conversations
      .flatMap((each) => [hostIn(each, "source"), hostIn(each, "destination")])
      .map(({ address, name }) => [address, name]),
  );
  const nameOf = (host: string): string => names.get(host) ?? host;
  const shown = cells.get(pointed);
  const cellOf = (pair: string) => {
    const cell = cells.get(pair);
    if (!cell) return <td key={pair} />;
    return (
      <td
        key={pair}
        class="hot"
        style={{ "--heat": `${12 + 88 * heatOf(cell.octets) ** 1.5}%` }}
        onPointerEnter={() => setPointed(pair)}
      >
        <span class="unseen">{octets(cell.octets)}</span>
      </td>
    );
  };
  return (
    <>
      <div class="scroller">
        <table class="matrix" aria-label="Octets from each row's host to each column's">
          <thead>
            <tr>
              <td class="muted">From ↓ to →</td>
              {hosts.map((host) => (
                <th key={host} scope="col" class={host === shown?.destination ? "pointed" : ""}>
                  <span class="address" title={host}>
                    {shortened(nameOf(host))}
                  </span>
                </th>
              ))}
            </tr>
          </thead>
          <tbody>
            {hosts.map((from) => (
              <tr key={from}>
                <th scope="row" class={from === shown?.source ? "pointed" : ""}>
                  <span class="vendor minor" title={names.get(from) ?? undefined}>
                    {names.get(from) ?? vendors.get(from)}
                  </span>
                  <HostLink address={from} />
                </th>
                {hosts.map((to) => cellOf(`${from} → ${to}`))}
              </tr>
            ))}
          </tbody>
        </table>
      </div>
      <footer class="pager">
        <span>
          {shown
            ? `${nameOf(shown.source)} → ${nameOf(shown.destination)}: ${octets(shown.octets)} in ${plural(shown.frames, "frame")}`
            : "Point at a square for its figures."}
        </span>
        {octets(least)} <span class="scale" aria-hidden="true" /> {octets(most)}
      </footer>
    </>
  );
}

function Layer({ source, isIp }: ViewProps & { isIp: boolean }) {
  const path = pathOf(source, isIp ? "ip-conversations" : "conversations");
  const busiest = usePolled<ListPage<Conversation>>(withQuery(path, { limit: 100 }), CHOICE_POLL_MS);
  const hosts = [...new Set(busiest.data?.rows.flatMap((row) => [row.source, row.destination]))].slice(0, HOSTS);
  const among = withQuery(path, { among: hosts.toSorted().join(), limit: HOSTS ** 2 });
  const cells = usePolled<ListPage<Conversation>>(hosts.length > 0 ? among : undefined);
  const title = `Among the ${count(hosts.length || HOSTS)} hosts of the busiest conversations`;
  return (
    <Card
      title={title}
      aside={
        <div class="tools brief">
          <LayerChoice isIp={isIp} />
          <CsvButton of="the matrix" path={path} query={{ among: hosts.join() }} />
        </div>
      }
    >
      {cells.data?.rows.length ? (
        <Picture hosts={hosts} conversations={cells.data.rows} />
      ) : busiest.data?.total === 0 ? (
        <Empty title="No conversations yet">The overview says whether any frames are arriving.</Empty>
      ) : (
        <Pending polled={busiest.data ? cells : busiest} />
      )}
    </Card>
  );
}

export function Matrix(props: ViewProps) {
  const isIp = props.given.layer === "ip";
  return <Layer key={isIp} {...props} isIp={isIp} />;
}
