// The buttons that download packets and tables, and what the page says if one fails.
import { type ComponentChildren, createContext } from "preact";
import { useContext, useState } from "preact/hooks";
import { type ApiError, asApiError, type Query, request, withQuery } from "../client/api.ts";
import { NOTHING, sentence } from "../client/format.ts";
import { type Span, spanQuery } from "../client/range.ts";
import { Stores } from "../client/stores.ts";
import { Icon } from "./icon.tsx";
import { TokenForm } from "./token-form.tsx";

/** Long enough for the browser to have started saving. */
const BLOB_LIFE_MS = 60_000;

type Job = () => Promise<void>;

const Downloading = createContext({ isBusy: false, start(_: Job): void {} });

function saveAs(href: string, download: string): void {
  Object.assign(document.createElement("a"), { href, download }).click();
}

/** Packets can be gigabytes, so the browser gets a link and streams them to disk. */
async function savePackets(route: string, query: Query): Promise<void> {
  const { link, filename } = await (await request(withQuery(`${route}/link`, query))).json();
  saveAs(link, filename);
}

async function saveCsv(path: string, query: Query): Promise<void> {
  const response = await request(withQuery(path, { ...query, format: "csv" }));
  const href = URL.createObjectURL(await response.blob());
  saveAs(href, /filename="(.+)"/.exec(response.headers.get("content-disposition") ?? "")?.[1] ?? "rows.csv");
  setTimeout(() => URL.revokeObjectURL(href), BLOB_LIFE_MS);
}

export function Downloads({ children }: { children: ComponentChildren }) {
  const [attempt, setAttempt] = useState<{ job: Job; error?: ApiError }>();
  const start = (job: Job): void => {
    setAttempt({ job });
    job().then(
      () => setAttempt(undefined),
      (error) => setAttempt({ job, error: asApiError(error) }),
    );
  };
  return (
    <Downloading.Provider value={{ isBusy: attempt !== undefined && !attempt.error, start }}>
      {children}
      {attempt?.error && (
        <section class="card toast" role="alert" aria-label="Download">
          <header>
            <h2>Nothing was downloaded</h2>
            <button type="button" onClick={() => setAttempt(undefined)}>
              Close
            </button>
          </header>
          {attempt.error.status === 401 ? (
            <TokenForm reason="The contents of packets need the probe's token." onGiven={() => start(attempt.job)} />
          ) : (
            <p class="notice">{sentence(attempt.error.message)}</p>
          )}
        </section>
      )}
    </Downloading.Provider>
  );
}

interface ButtonProps {
  /** Says what it downloads. It includes the button's text. */
  label: string;
  text: string;
  job: Job;
  isDisabled?: boolean;
}

function DownloadButton({ label, text, job, isDisabled }: ButtonProps) {
  const { isBusy, start } = useContext(Downloading);
  return (
    <button
      type="button"
      class="download"
      title={label}
      aria-label={label}
      disabled={isDisabled || isBusy}
      onClick={() => start(job)}
    >
      <Icon name="captures" />
      <span>{text}</span>
    </button>
  );
}

/** `path` is a route with rows, and `query` what selects and sorts them. */
export function CsvButton({ of, path, query = {} }: { of: string; path: string; query?: Query }) {
  return <DownloadButton label={`CSV of ${of}`} text="CSV" job={() => saveCsv(path, query)} />;
}

export function BufferButton({ index, isEmpty }: { index: number; isEmpty: boolean }) {
  const job = () => savePackets(`captures/${index}/pcapng`, {});
  return <DownloadButton label={`Download buffer ${index} as pcapng`} text="pcapng" job={job} isDisabled={isEmpty} />;
}

interface PacketsProps {
  of: string;
  /** The conditions of an extraction. A time among them takes the place of the span's. */
  query: Query;
  span?: Span;
  text?: string;
}

export function useIsRecording(): boolean {
  return useContext(Stores).recording?.isOn ?? false;
}

/** A dash stands for packets that the ring no longer has, and nothing for a probe that does not record. */
export function PacketsButton({ of, query, span = {}, text = "Packets" }: PacketsProps) {
  const { recording } = useContext(Stores);
  if (!recording?.isOn) return null;
  if (span.to !== undefined && recording.first !== null && span.to < Date.parse(recording.first)) {
    return (
      <span class="muted gone" title="The recording does not reach back that far">
        {NOTHING}
      </span>
    );
  }
  const job = () => savePackets("recording/pcapng", { ...spanQuery(span), ...query });
  return <DownloadButton label={`${text} of ${of}`} text={text} job={job} />;
}
