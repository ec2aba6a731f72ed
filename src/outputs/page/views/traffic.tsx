// Hosts, conversations, protocols and VLANs: each a list, by volume.
import type { Row } from "../client/answers.ts";
import { aboutMac, countColumn, errorColumn, HostLink, LayerChoice, Octets, octetsColumn } from "../parts/cells.tsx";
import { List } from "../parts/list.tsx";
import type { Column } from "../parts/table.tsx";
import { pathOf, type ViewProps } from "./view.ts";

type Host = Row<"ip-hosts">;
type Counts = Pick<Row<"vlans">, "frames" | "octets">;

const MAC_HINT = "Address or vendor";
const IP_HINT = "Address, or 10.0.0.0/8";
const NO_TRAFFIC = "They appear with their first good frame. The overview says whether any are arriving.";

const bothWays = ({ inOctets, outOctets }: Host): number => inOctets + outOctets;

const HOST_COUNTS: readonly Column<Host>[] = [
  octetsColumn("Sent", "outOctets"),
  octetsColumn("Received", "inOctets"),
  { title: "Total", sort: "-octets", isNumber: true, isMinor: true, cell: (row) => <Octets value={bothWays(row)} /> },
  countColumn("Frames sent", "outFrames"),
];

const COUNTS: readonly Column<Counts>[] = [countColumn("Frames", "frames"), octetsColumn("Octets", "octets")];

function byVolume({ probe }: ViewProps) {
  return { defaultSort: "-octets", isLive: !probe.isClockStopped, octetsOf: ({ octets }: Counts) => octets };
}

export function Hosts(props: ViewProps) {
  const { source, given } = props;
  const isIp = given.layer === "ip";
  const address: Column<Host> = {
    title: "Address",
    sort: "address",
    cell: (row) => <HostLink address={row.address} />,
  };
  const common = {
    ...byVolume(props),
    octetsOf: bothWays,
    keyOf: (row: Host) => row.address,
    empty: ["No hosts yet", NO_TRAFFIC] as const,
    tools: <LayerChoice isIp={isIp} />,
  };
  if (isIp) {
    const columns = [address, ...HOST_COUNTS];
    return (
      <List {...common} title="IP hosts" path={pathOf(source, "ip-hosts")} searchHint={IP_HINT} columns={columns} />
    );
  }
  const vendor = (row: Row<"hosts">) => (
    <span class={row.vendor ? "" : "muted"}>{aboutMac(row.address, row.vendor)}</span>
  );
  return (
    <List<Row<"hosts">>
      {...common}
      title="MAC hosts"
      path={pathOf(source, "hosts")}
      searchHint={MAC_HINT}
      columns={[
        {
          ...address,
          cell: (row) => (
            <div class="instead">
              <HostLink address={row.address} vendor={row.vendor} />
            </div>
          ),
        },
        { title: "Vendor", sort: "vendor", isMinor: true, cell: vendor },
        ...HOST_COUNTS,
        errorColumn("Errors", "outErrors"),
      ]}
    />
  );
}

/** With `host`, only those that it has a part in. */
export function ConversationList(props: ViewProps & { isIp: boolean; host?: string }) {
  const { source, isIp, host } = props;
  type Conversation = Row<"ip-conversations"> & Partial<Row<"conversations">>;
  const ends: Column<Conversation>[] = [
    { title: "From", sort: "source", cell: (row) => <HostLink address={row.source} vendor={row.sourceVendor} /> },
    {
      title: "To",
      sort: "destination",
      cell: (row) => <HostLink address={row.destination} vendor={row.destinationVendor} />,
    },
  ];
  const common = {
    ...byVolume(props),
    host,
    keyOf: (row: Conversation) => `${row.source} ${row.destination}`,
    empty: ["No conversations yet", NO_TRAFFIC] as const,
    tools: !host && <LayerChoice isIp={isIp} />,
    title: `${isIp ? "IP" : "MAC"} conversations`,
    path: pathOf(source, isIp ? "ip-conversations" : "conversations"),
    searchHint: isIp ? IP_HINT : MAC_HINT,
  };
  if (isIp) return <List<Conversation> {...common} columns={[...ends, ...COUNTS]} />;
  return <List<Row<"conversations">> {...common} columns={[...ends, ...COUNTS, errorColumn("Errors", "errors")]} />;
}

export function Conversations(props: ViewProps) {
  return <ConversationList {...props} isIp={props.given.layer === "ip"} />;
}

export function Protocols(props: ViewProps) {
  const name = ({ name }: Row<"protocols">) => {
    const start = name.lastIndexOf(".") + 1;
    return (
      <>
        <span class="muted">{name.slice(0, start)}</span>
        <strong>{name.slice(start)}</strong>
      </>
    );
  };
  return (
    <List<Row<"protocols">>
      {...byVolume(props)}
      title="Protocols at every layer"
      path={pathOf(props.source, "protocols")}
      columns={[{ title: "Protocol", sort: "name", cell: name }, ...COUNTS]}
      hasShares
      keyOf={(row) => row.name}
      searchHint="Name, such as dns"
      empty={["No protocols yet", NO_TRAFFIC]}
    />
  );
}

export function Vlans(props: ViewProps) {
  return (
    <List<Row<"vlans">>
      {...byVolume(props)}
      title="VLANs by outer tag"
      path={pathOf(props.source, "vlans")}
      columns={[{ title: "VLAN", sort: "vlan", cell: ({ vlan }) => <strong>{vlan}</strong> }, ...COUNTS]}
      hasShares
      keyOf={(row) => row.vlan}
      searchHint="VLAN number"
      empty={[
        "No tagged frames",
        "Many switches strip the tags from mirrored frames unless the session is told to keep them.",
      ]}
    />
  );
}
