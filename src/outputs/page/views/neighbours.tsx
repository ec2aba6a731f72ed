import type { Row } from "../client/answers.ts";
import { duration, NOTHING } from "../client/format.ts";
import { List } from "../parts/list.tsx";
import { Pill, Stacked } from "../parts/parts.tsx";
import { pathOf, type ViewProps } from "./view.ts";

type Neighbour = Row<"neighbours">;

/** From the names in the MIB, such as agedOut. */
const inWords = (name: string): string => name.replace(/[A-Z]/g, (capital) => ` ${capital.toLowerCase()}`);

export function Neighbours({ probe, source }: ViewProps) {
  const system = ({ systemName, systemDescription }: Neighbour) => (
    <Stacked note={systemDescription}>
      <strong>{systemName || NOTHING}</strong>
    </Stacked>
  );
  const addresses = ({ chassisId, managementAddresses }: Neighbour) => (
    <Stacked note={managementAddresses.join(", ")}>
      <span class="address">{chassisId}</span>
    </Stacked>
  );
  const heard = (row: Neighbour): string => `${duration(probe.uptimeSeconds - row.lastHeardSeconds)} ago`;
  return (
    <List<Neighbour>
      title="Heard by LLDP"
      path={pathOf(source, "neighbours")}
      defaultSort="systemName"
      searchHint="Name, port or address"
      empty={[
        "No neighbours",
        "Switches announce themselves every 30 seconds or so, but many send no LLDP to a mirror port.",
      ]}
      columns={[
        { title: "System", sort: "systemName", cell: system },
        { title: "Port", sort: "portId", cell: (row) => <Stacked note={row.portDescription}>{row.portId}</Stacked> },
        { title: "Chassis", isMinor: true, cell: addresses },
        { title: "Acts as", isMinor: true, cell: (row) => row.capabilities.map(inWords).join(", ") || NOTHING },
        {
          title: "Status",
          cell: ({ status }) => <Pill tone={status === "present" ? "ok" : "plain"}>{inWords(status)}</Pill>,
        },
        { title: "Heard", sort: "-lastHeardSeconds", isNumber: true, isMinor: true, cell: heard },
      ]}
    />
  );
}
