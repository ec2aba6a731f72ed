// Columns and cells that several views share.
import type { ComponentChildren } from "preact";
import { type LabelledHost, placeText } from "../../../engine/dataset/host-labels.ts";
import { count, delay, octets } from "../client/format.ts";
import { adjust, linkTo } from "../client/route.ts";
import { Choice, Stacked } from "./parts.tsx";
import type { Column } from "./table.tsx";

type Counted<Key extends string> = Readonly<Record<Key, number>>;

export function countColumn<Key extends string>(title: string, key: Key, isMinor = true): Column<Counted<Key>> {
  return { title, sort: `-${key}`, isNumber: true, isMinor, cell: (row) => count(row[key]) };
}

/** Stands out once it is not 0. */
export function errorColumn<Key extends string>(title: string, key: Key): Column<Counted<Key>> {
  const cell = (row: Counted<Key>) => <span class={row[key] > 0 ? "error" : "muted"}>{count(row[key])}</span>;
  return { ...countColumn(title, key), cell };
}

/** In microseconds, or null if it is not known. */
export function delayColumn<Key extends string>(title: string, key: Key): Column<Readonly<Record<Key, number | null>>> {
  const cell = (row: Readonly<Record<Key, number | null>>) => (
    <span class={row[key] === null ? "muted" : ""}>{delay(row[key])}</span>
  );
  return { title, sort: `-${key}`, isNumber: true, isMinor: true, cell };
}

export function Octets({ value }: { value: number }) {
  return <span title={`${count(value)} octets`}>{octets(value)}</span>;
}

export function isMac(address: string): boolean {
  return /^([\da-f]{2}:){5}[\da-f]{2}$/i.test(address);
}

/** Its vendor, or else why it has none. */
export function aboutMac(address: string, vendor: string | null): string {
  const first = Number.parseInt(address, 16);
  if (address === "ff:ff:ff:ff:ff:ff") return "Broadcast";
  return vendor ?? (first & 1 ? "Multicast" : first & 2 ? "Locally administered" : "Not registered");
}

/** With a chance to break the line after every second group of an IPv6 address. */
function breakable(address: string) {
  return address.split(/(?<=^(?:[^:]*:[^:]*:)+)(?!:)/).flatMap((part, i) => (i > 0 ? [<wbr key={i} />, part] : part));
}

/** With a chance to break the line after each dot. */
export function breakableName(name: string) {
  return name.split(/(?<=\.)/).flatMap((part, i) => (i > 0 ? [<wbr key={i} />, part] : part));
}

interface HostProps extends Partial<LabelledHost> {
  address: string;
  /** With it, even null, the address is a MAC address, and says what is known of it. */
  vendor?: string | null;
}

/** An address, and under it the labels that it is given: `<HostLink {...hostIn(row, "server")} />`. */
export function HostLink({ address, vendor, name, ...place }: HostProps) {
  const about = vendor === undefined ? placeText(place) : aboutMac(address, vendor);
  return (
    <Stacked note={[name, about].filter(Boolean).join(" · ")}>
      <a class="address" href={linkTo("host", { address })}>
        {isMac(address) ? address : breakable(address)}
      </a>
    </Stacked>
  );
}

/** One end of a flow, by its name if it has one. `detail`, such as its port, stands beside the address. */
export function FlowEnd({
  host,
  detail,
}: {
  host: Pick<LabelledHost, "address" | "name"> & Partial<LabelledHost>;
  detail: ComponentChildren;
}) {
  const { address, name } = host;
  const note =
    name === null ? (
      detail
    ) : (
      <>
        <span class="address">{breakable(address)}</span> <span class="unit">{detail}</span>
      </>
    );
  return (
    <Stacked note={placeText(host)}>
      <Stacked note={note}>
        {name === null ? (
          <HostLink address={address} />
        ) : (
          <a href={linkTo("host", { address })}>{breakableName(name)}</a>
        )}
      </Stacked>
    </Stacked>
  );
}

/** Says that a list is narrowed to one host, and offers the whole. */
export function OnlyHost({ host, what }: { host: string; what: string }) {
  return (
    <p class="notice tools">
      <span>
        Only <HostLink address={host} />
      </span>
      <button type="button" onClick={() => adjust({ host: "", search: "", from: 0 })}>
        Show all {what}
      </button>
    </p>
  );
}

export function LayerChoice({ isIp }: { isIp: boolean }) {
  return (
    <Choice
      label="Addresses"
      choices={[
        ["mac", "MAC"],
        ["ip", "IP"],
      ]}
      chosen={isIp ? "ip" : "mac"}
      onChoose={(layer) => adjust({ layer, sort: "", from: 0 })}
    />
  );
}
