// Is it the network or the server?
import { hostIn } from "../../../engine/dataset/host-labels.ts";
import type { Verdict } from "../../../features/servers/verdict.ts";
import type { ListPage, Row, Source } from "../client/answers.ts";
import { withQuery } from "../client/api.ts";
import { serviceText } from "../client/endpoints.ts";
import { count, delay, plural } from "../client/format.ts";
import { usePolled } from "../client/polling.ts";
import { linkTo } from "../client/route.ts";
import { FlowEnd, OnlyHost } from "../parts/cells.tsx";
import { List } from "../parts/list.tsx";
import { MirrorFaults } from "../parts/mirror-faults.tsx";
import { Card, Empty, Pill, Stacked, Tile, type Tone } from "../parts/parts.tsx";
import type { Column } from "../parts/table.tsx";
import { WaitBar, WaitLegend } from "../parts/wait.tsx";
import { pathOf, type ViewProps } from "./view.ts";

type Server = Row<"servers">;

const ON_OVERVIEW = 3;

const VERDICTS: Readonly<Record<string, readonly [Tone, string]>> = {
  ok: ["ok", "Fine"],
  server: ["error", "The server"],
  clientNetwork: ["warning", "Clients' network"],
  serverNetwork: ["warning", "Server's network"],
  loss: ["warning", "Packet loss"],
  zeroWindow: ["warning", "Receiver is full"],
  refused: ["error", "Refuses connections"],
  unanswered: ["error", "Does not answer"],
  mirror: ["info", "Mirror at fault"],
  unknown: ["plain", "Not known"],
} satisfies Record<Verdict, readonly [Tone, string]>;

const keyOf = ({ server, protocol, port }: Server): string => `${server} ${protocol} ${port}`;

function VerdictPill({ verdict }: Pick<Server, "verdict">) {
  const [tone, words] = VERDICTS[verdict];
  return <Pill tone={tone}>{words}</Pill>;
}

const COLUMNS: readonly Column<Server>[] = [
  {
    title: "Server",
    sort: "serverName",
    cell: (row) => {
      const { server, protocol, port } = row;
      const flows = (
        <a href={linkTo("flows", { host: server, search: port })} aria-label={`Flows of ${server} port ${port}`}>
          Flows
        </a>
      );
      return (
        <FlowEnd
          host={hostIn(row, "server")}
          detail={
            <>
              {serviceText(protocol, port)} · {flows}
            </>
          }
        />
      );
    },
  },
  { title: "Wait", sort: "-waitUs", isNumber: true, cell: ({ waitUs }) => <strong>{delay(waitUs)}</strong> },
  { title: "Client side, server side, own time", cell: (server) => <WaitBar waits={server} /> },
  {
    title: "Verdict",
    sort: "-verdict",
    cell: ({ verdict, explanation }) => (
      <Stacked note={verdict !== "ok" && explanation}>
        <VerdictPill verdict={verdict} />
      </Stacked>
    ),
  },
  {
    title: "Responses",
    sort: "-responses",
    isNumber: true,
    isMinor: true,
    cell: ({ responses, connections }) => (
      <Stacked note={connections ? plural(connections, "connection") : undefined}>{count(responses)}</Stacked>
    ),
  },
  {
    title: "90% within",
    sort: "-p90Us",
    isNumber: true,
    isMinor: true,
    cell: ({ p90Us, p50Us }) => <Stacked note={p50Us !== null && `median ${delay(p50Us)}`}>{delay(p90Us)}</Stacked>,
  },
];

function Summary({ times }: { times: NonNullable<Source["responseTimes"]> }) {
  return (
    <div class="tiles">
      <Tile label="Client side" value={delay(times.clientRttUs)}>
        Round trip to the clients
      </Tile>
      <Tile label="Server side" value={delay(times.serverRttUs)}>
        Round trip to the servers
      </Tile>
      <Tile label="Median response" value={delay(times.p50Us)}>
        Of all TCP servers
      </Tile>
      <Tile label="99% within" value={delay(times.p99Us)}>
        90% within {delay(times.p90Us)}
      </Tile>
    </div>
  );
}

export function Servers({ source, given: { host } }: ViewProps) {
  if (!source.responseTimes) {
    return (
      <Card title="Servers">
        <Empty title="Response times are not measured">
          To see them, add <code>response-times</code> to <code>--collect</code>.
        </Empty>
      </Card>
    );
  }
  return (
    <>
      <MirrorFaults source={source} />
      {!host && <Summary times={source.responseTimes} />}
      <div class="servers">
        <List
          title="Servers"
          path={pathOf(source, "servers")}
          host={host}
          intro={
            <>
              {host && <OnlyHost host={host} what="servers" />}
              <WaitLegend />
            </>
          }
          columns={COLUMNS}
          keyOf={keyOf}
          defaultSort="-waitUs"
          searchHint="Name, address or port"
          empty={["No servers", "A server is listed once a TCP connection or a DNS query to it has been seen."]}
        />
      </div>
    </>
  );
}

/** For the overview, which leaves it out until some wait is known. */
export function SlowestServers({ source }: { source: Source }) {
  const path = source.responseTimes ? withQuery(pathOf(source, "servers"), { limit: ON_OVERVIEW }) : undefined;
  const servers = usePolled<ListPage<Server>>(path).data?.rows.filter(({ waitUs }) => waitUs !== null) ?? [];
  if (servers.length === 0) return null;
  return (
    <Card title="Slowest servers" aside={<a href={linkTo("servers")}>Show all</a>}>
      <ul class="slowest columns">
        {servers.map((row) => (
          <li key={keyOf(row)}>
            <p>
              <span>
                <a class={row.serverName ? "who" : "address"} href={linkTo("servers", { host: row.server })}>
                  {row.serverName ?? row.server}
                </a>
                <small class="note">
                  {[row.serverName && row.server, serviceText(row.protocol, row.port)].filter(Boolean).join(" · ")}
                </small>
              </span>
              <VerdictPill verdict={row.verdict} />
            </p>
            <WaitBar waits={row} />
          </li>
        ))}
      </ul>
      <WaitLegend isBrief />
    </Card>
  );
}
