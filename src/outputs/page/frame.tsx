// What stands around every view.
import { useEffect, useRef } from "preact/hooks";
import type { Probe, Source } from "./client/answers.ts";
import { duration } from "./client/format.ts";
import { adjust, linkTo } from "./client/route.ts";
import { PathIcon } from "./parts/icon.tsx";
import { Choice } from "./parts/parts.tsx";
import type { View } from "./views/views.ts";

/** More than these go in a drop-down list. */
const MAX_SOURCE_BUTTONS = 4;

export function Menu({ probe, views, current }: { probe: Probe | undefined; views: readonly View[]; current: View }) {
  const marked = current.under ?? current.name;
  const isAmiss = probe?.sources.some(({ diagnoses }) => diagnoses[0].level === "error");
  const menu = useRef<HTMLElement>(null);
  // On a narrow screen the menu is a strip that scrolls.
  useEffect(() => {
    menu.current?.querySelector(`[data-view=${marked}]`)?.scrollIntoView({ block: "nearest", inline: "center" });
  }, [marked]);
  return (
    <aside>
      <a class="brand" href={linkTo("overview")}>
        <img src="icon.svg" alt="" width="30" height="30" />
        <span>
          <strong>rmon-probe</strong>
          <small class="note">{[probe?.name, probe?.location].filter(Boolean).join(" · ")}</small>
        </span>
      </a>
      <nav aria-label="Views" ref={menu}>
        {views
          .filter(({ name, icon, isWanted }) => icon && (!isWanted || name === marked || probe?.sources.some(isWanted)))
          .map(({ name, title, icon = "", startsGroup }) => (
            <a
              key={name}
              data-view={name}
              href={linkTo(name)}
              class={startsGroup ? "group" : ""}
              aria-current={name === marked ? "page" : undefined}
            >
              <PathIcon path={icon} />
              {title}
              {name === "overview" && isAmiss && (
                <span class="dot error" role="img" aria-label="(a source has a problem)" />
              )}
            </a>
          ))}
      </nav>
      {probe && (
        <footer class="muted">
          {probe.isClockStopped ? "Covers" : "Up"} {duration(probe.uptimeSeconds)}
          <br />
          Version {probe.version} · <a href="licences.txt">Licences</a>
        </footer>
      )}
    </aside>
  );
}

export function SourcePicker({ sources, chosen }: { sources: readonly Source[]; chosen: Source }) {
  const choices = sources.map(({ ifIndex, name }) => [String(ifIndex), name] as const);
  const onChoose = (source: string): void => adjust({ source, from: 0 });
  if (sources.length === 1) return <span class="muted source">{chosen.name}</span>;
  if (sources.length <= MAX_SOURCE_BUTTONS) {
    return <Choice label="Source" choices={choices} chosen={String(chosen.ifIndex)} onChoose={onChoose} />;
  }
  return (
    <select aria-label="Source" value={chosen.ifIndex} onChange={({ currentTarget }) => onChoose(currentTarget.value)}>
      {choices.map(([value, name]) => (
        <option key={value} value={value}>
          {name}
        </option>
      ))}
    </select>
  );
}
