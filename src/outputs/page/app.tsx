import { useContext, useEffect, useMemo, useRef, useState } from "preact/hooks";
import type { ArchiveStatus, Dataset, Probe, RecordingStatus, Rows } from "./client/answers.ts";
import { sentence } from "./client/format.ts";
import { Polling, usePolled } from "./client/polling.ts";
import { spanOf } from "./client/range.ts";
import { useLiveRates } from "./client/rates.ts";
import { useRoute } from "./client/route.ts";
import { Stores } from "./client/stores.ts";
import { Menu, SourcePicker } from "./frame.tsx";
import { Downloads } from "./parts/downloads.tsx";
import { Icon } from "./parts/icon.tsx";
import { Card, Empty, Pending } from "./parts/parts.tsx";
import { TokenForm } from "./parts/token-form.tsx";
import { RangeBar } from "./range-bar.tsx";
import { useTheme } from "./theme.ts";
import { PAST_VIEWS } from "./views/past-views.tsx";
import { viewsWith } from "./views/views.ts";

const PROBE_POLL_MS = 1000;
const ARCHIVE_POLL_MS = 5000;

const MISSING_SOURCES = {
  atm: [
    "No ATM source",
    "Read a capture of cells with -r, or give a source of cells in the config file (see docs/atm.md).",
  ],
  ethernet: ["No Ethernet source", "This probe counts only ATM cells. Add a port with -i, or a capture with -r."],
};

/** A slash goes to the search box. */
function onKey(event: KeyboardEvent): void {
  if (event.key !== "/" || event.ctrlKey || event.metaKey || event.target instanceof HTMLInputElement) return;
  const box = document.querySelector<HTMLInputElement>("input[type=search]");
  if (box) event.preventDefault();
  box?.focus();
}

/** They do not change while the probe runs, so they are asked for until they have come, and then kept. */
function useDatasets(): readonly Dataset[] | undefined {
  const kept = useRef<readonly Dataset[] | undefined>(undefined);
  const { data } = usePolled<Rows<Dataset>>(kept.current ? undefined : "datasets", PROBE_POLL_MS);
  kept.current ??= data?.rows;
  return kept.current;
}

function Screen({ onPause, onToken }: { onPause(): void; onToken(): void }) {
  const { isPaused } = useContext(Polling);
  const [isDark, toggleTheme] = useTheme();
  const { view: name, given } = useRoute();
  const polled = usePolled<Probe>("probe", PROBE_POLL_MS);
  const { data: probe, error } = polled;
  const rates = useLiveRates(probe);
  const archive = usePolled<ArchiveStatus>(probe && "archive", ARCHIVE_POLL_MS).data;
  const recording = usePolled<RecordingStatus>(probe && "recording").data;
  const heading = useRef<HTMLHeadingElement>(null);

  const datasets = useDatasets();
  const views = useMemo(() => viewsWith(datasets ?? []), [datasets]);
  const view = views.find((each) => each.name === name) ?? views[0];
  const { about } = view;
  const sources = probe?.sources.filter(({ medium }) => medium === about || about === "any" || about === "probe") ?? [];
  const source = sources.find(({ ifIndex }) => String(ifIndex) === given.source) ?? sources.at(0);
  const place = `${view.name} ${given.address ?? given.name ?? ""}`;
  const shown = useRef(place);

  useEffect(() => {
    document.title = [view.title, probe?.name, "rmon-probe"].filter(Boolean).join(" · ");
  }, [view, probe?.name]);
  useEffect(() => {
    if (shown.current === place) return;
    shown.current = place;
    heading.current?.focus({ preventScroll: true });
    scrollTo(0, 0);
  }, [place]);

  const content = () => {
    if (error?.status === 401) {
      return (
        <Card title="This probe needs a token">
          <TokenForm reason="Enter what it was given with --http-token." onGiven={onToken} />
        </Card>
      );
    }
    if (!probe || !datasets) return <Pending polled={polled} />;
    if (source) {
      const live = rates.get(source.ifIndex) ?? [];
      const props = { probe, source, datasets, live, given };
      const key = `${place} ${source.ifIndex}`;
      const Past = source.medium === "ethernet" ? PAST_VIEWS.get(view.name) : undefined;
      const span = spanOf(given.range);
      return (
        <>
          {Past && <RangeBar source={source} range={given.range} span={span} />}
          {Past && span ? <Past key={key} {...props} span={span} /> : <view.show key={key} {...props} />}
        </>
      );
    }
    const [title, advice] = MISSING_SOURCES[about === "atm" ? about : "ethernet"];
    return (
      <div class="card">
        <Empty title={title}>{advice}</Empty>
      </div>
    );
  };
  return (
    <>
      <button type="button" class="skip primary" onClick={() => heading.current?.focus()}>
        Skip to the content
      </button>
      <Menu probe={probe} views={views} current={view} />
      <main>
        <header>
          <h1 ref={heading} tabIndex={-1}>
            {view.title}
          </h1>
          {source && about !== "probe" && <SourcePicker sources={sources} chosen={source} />}
          <div class="tools controls">
            <button type="button" onClick={onPause}>
              <Icon name={isPaused ? "play" : "pause"} /> {isPaused ? "Resume" : "Pause"}
            </button>
            <button
              type="button"
              aria-label="Dark theme"
              title="Dark theme"
              aria-pressed={isDark}
              onClick={toggleTheme}
            >
              <Icon name="theme" />
            </button>
          </div>
        </header>
        {probe && error && (
          <p class="card outage" role="alert">
            {sentence(error.message)} These are its last figures; the page keeps trying.
          </p>
        )}
        <Stores.Provider value={{ archive, recording }}>
          <Downloads>{content()}</Downloads>
        </Stores.Provider>
      </main>
    </>
  );
}

export function App() {
  const [isPaused, setPaused] = useState(false);
  const [epoch, setEpoch] = useState(0);
  useEffect(() => addEventListener("keydown", onKey), []);
  return (
    <Polling.Provider value={useMemo(() => ({ isPaused, epoch }), [isPaused, epoch])}>
      <Screen onPause={() => setPaused(!isPaused)} onToken={() => setEpoch(epoch + 1)} />
    </Polling.Provider>
  );
}
