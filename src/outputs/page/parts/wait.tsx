// The wait for a response, in the three parts that the probe can tell apart.
import type { Row } from "../client/answers.ts";
import { delay } from "../client/format.ts";

const PARTS = [
  {
    key: "clientRttUs",
    name: "Client side",
    look: "client-side",
    means: "the round trip from the probe to the clients",
  },
  {
    key: "serverRttUs",
    name: "Server side",
    look: "server-side",
    means: "the round trip from the probe to the server",
  },
  { key: "serverTimeUs", name: "Own time", look: "own-time", means: "what the server takes to respond" },
] as const;

type Waits = Pick<Row<"servers">, (typeof PARTS)[number]["key"]>;

/** A stacked bar of the parts' shares, with their numbers in the same order beneath. */
export function WaitBar({ waits }: { waits: Waits }) {
  if (PARTS.every(({ key }) => waits[key] === null)) return <small class="note">No handshake to split it by</small>;
  const longest = Math.max(...PARTS.map(({ key }) => waits[key] ?? 0));
  return (
    <div class="wait">
      <div class="stack" aria-hidden="true">
        {PARTS.filter(({ key }) => waits[key]).map(({ key, look }) => (
          <span key={key} class={look} style={{ flexGrow: (waits[key] ?? 0) / longest }} />
        ))}
      </div>
      <ul>
        {PARTS.map(({ key, name, look }) => (
          <li key={key} title={name} class={longest > 0 && waits[key] === longest ? "longest" : "muted"}>
            <span class={`swatch ${look}`} />
            <span class="unseen">{name} </span>
            {delay(waits[key])}
          </li>
        ))}
      </ul>
    </div>
  );
}

export function WaitLegend({ isBrief }: { isBrief?: boolean }) {
  return (
    <ul class="legend notice">
      {PARTS.map(({ key, name, look, means }) => (
        <li key={key}>
          <span class={`swatch ${look}`} />
          {name}
          {!isBrief && <span class="muted">: {means}</span>}
        </li>
      ))}
    </ul>
  );
}
