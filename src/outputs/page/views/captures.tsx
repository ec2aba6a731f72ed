import type { Capture, Rows } from "../client/answers.ts";
import { count, NOTHING, octets } from "../client/format.ts";
import { usePolled } from "../client/polling.ts";
import { BufferButton, CsvButton } from "../parts/downloads.tsx";
import { Card, Empty, Meter, Pending, Pill, Stacked } from "../parts/parts.tsx";
import { type Column, Table } from "../parts/table.tsx";
import type { ViewProps } from "./view.ts";

function State({ isOn, isFull, fullAction }: Capture) {
  if (isFull && fullAction === "lockWhenFull") return <Pill tone="warning">Full</Pill>;
  return isOn ? <Pill tone="ok">{isFull ? "Wrapping" : "Capturing"}</Pill> : <Pill>Off</Pill>;
}

export function Captures({ probe }: ViewProps) {
  const polled = usePolled<Rows<Capture>>("captures");
  const whereFrom = ({ index, channel, source }: Capture): string =>
    `buffer ${index}, channel ${channel} on ${probe.sources.find(({ ifIndex }) => ifIndex === source)?.name ?? "no source"}`;
  const columns: Column<Capture>[] = [
    {
      title: "Capture",
      cell: (row) => (
        <Stacked note={whereFrom(row)}>
          <strong>{row.description || `Buffer ${row.index}`}</strong>
        </Stacked>
      ),
    },
    { title: "State", isMinor: true, cell: State },
    { title: "Frames", isNumber: true, cell: (row) => count(row.frames) },
    {
      title: "Size",
      isNumber: true,
      isMinor: true,
      cell: (row) => `${octets(row.octets)} of ${octets(row.maxOctets)}`,
    },
    { title: "Filled", isMinor: true, cell: (row) => <Meter share={row.octets / row.maxOctets} /> },
    { title: "Owner", isMinor: true, cell: (row) => row.owner || NOTHING },
    { title: "Download", isNumber: true, cell: (row) => <BufferButton index={row.index} isEmpty={row.frames === 0} /> },
  ];
  const captures = polled.data?.rows;
  return (
    <Card title="Capture buffers" aside={<CsvButton of="Capture buffers" path="captures" />}>
      {!captures ? (
        <Pending polled={polled} />
      ) : captures.length > 0 ? (
        <Table label="Capture buffers" columns={columns} rows={captures} keyOf={({ index }) => index} />
      ) : (
        <Empty title="No capture buffers">
          Capture now with <code>rmon-probe capture</code>, or keep a buffer with <code>rows.bufferControl</code> in the
          config file.
        </Empty>
      )}
    </Card>
  );
}
