import { useState } from "preact/hooks";
import type { Capture, Rows } from "../client/answers.ts";
import { type ApiError, asApiError, request } from "../client/api.ts";
import { count, NOTHING, octets, sentence } from "../client/format.ts";
import { usePolled } from "../client/polling.ts";
import { Icon } from "../parts/icon.tsx";
import { Card, Empty, Meter, Pending, Pill, Stacked } from "../parts/parts.tsx";
import { type Column, Table } from "../parts/table.tsx";
import { TokenForm } from "../parts/token-form.tsx";
import type { ViewProps } from "./view.ts";

/** Long enough for the browser to have started saving. */
const BLOB_LIFE_MS = 60_000;

/** A plain link could not carry the token in a header. */
async function save(index: number): Promise<void> {
  const href = URL.createObjectURL(await (await request(`captures/${index}/pcapng`)).blob());
  Object.assign(document.createElement("a"), { href, download: `capture-${index}.pcapng` }).click();
  setTimeout(() => URL.revokeObjectURL(href), BLOB_LIFE_MS);
}

function State({ isOn, isFull, fullAction }: Capture) {
  if (isFull && fullAction === "lockWhenFull") return <Pill tone="warning">Full</Pill>;
  return isOn ? <Pill tone="ok">{isFull ? "Wrapping" : "Capturing"}</Pill> : <Pill>Off</Pill>;
}

export function Captures({ probe }: ViewProps) {
  const polled = usePolled<Rows<Capture>>("captures");
  const [attempt, setAttempt] = useState<{ index: number; error?: ApiError }>();
  const download = (index: number): void => {
    setAttempt({ index });
    save(index).then(
      () => setAttempt(undefined),
      (error) => setAttempt({ index, error: asApiError(error) }),
    );
  };
  const whereFrom = ({ index, channel, source }: Capture): string =>
    `buffer ${index}, channel ${channel} on ${probe.sources.find(({ ifIndex }) => ifIndex === source)?.name ?? "no source"}`;
  const button = ({ index, frames }: Capture) => (
    <button
      type="button"
      class="primary"
      disabled={frames === 0 || (attempt && !attempt.error)}
      aria-label={`Download buffer ${index} as pcapng`}
      onClick={() => download(index)}
    >
      <Icon name="captures" /> pcapng
    </button>
  );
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
    { title: "Download", isNumber: true, cell: button },
  ];
  const captures = polled.data?.rows;
  const error = attempt?.error;
  return (
    <Card title="Capture buffers">
      {attempt && error?.status === 401 ? (
        <TokenForm reason="The contents of packets need the probe's token." onGiven={() => download(attempt.index)} />
      ) : (
        error && (
          <p class="notice error" role="alert">
            {sentence(error.message)}
          </p>
        )
      )}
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
