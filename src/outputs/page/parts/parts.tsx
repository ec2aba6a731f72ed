// The small pieces from which the views are made.
import type { ComponentChildren } from "preact";
import { sentence } from "../client/format.ts";
import type { Polled } from "../client/polling.ts";

export type Tone = "ok" | "info" | "warning" | "error" | "plain";

interface Parent {
  children?: ComponentChildren;
}

export function Card({ title, aside, children }: Parent & { title: string; aside?: ComponentChildren }) {
  return (
    <section class="card" aria-label={title}>
      <header>
        <h2>{title}</h2>
        {aside}
      </header>
      {children}
    </section>
  );
}

export function Empty({ title, children }: Parent & { title: string }) {
  return (
    <div class="empty">
      <strong>{title}</strong>
      <p>{children}</p>
    </div>
  );
}

/** Stands in for an answer that has not come. */
export function Pending({ polled: { error } }: { polled: Polled<unknown> }) {
  if (!error) return <div class="empty waiting">Loading…</div>;
  return <Empty title={error.status === 404 ? "Nothing to show" : "No answer"}>{sentence(error.message)}</Empty>;
}

export function Tile({ label, value, tone, children }: Parent & { label: string; value: string; tone?: Tone }) {
  const [, number, unit] = /^([\d.,]+) ?(\D+)$/.exec(value) ?? ["", value];
  return (
    <section class="card tile" aria-label={label}>
      <h2>{label}</h2>
      <p class={`figure ${tone ?? ""}`}>
        {number} <small>{unit}</small>
      </p>
      <p class="muted">{children}</p>
    </section>
  );
}

export function Pill({ tone = "plain", children }: Parent & { tone?: Tone }) {
  return <span class={`pill ${tone}`}>{children}</span>;
}

/** `share` is from 0 to 1. */
export function Meter({ share, tone }: { share: number; tone?: Tone }) {
  return (
    <span class={`meter ${tone ?? ""}`} aria-hidden="true">
      <span style={{ width: `${100 * Math.min(Math.max(share || 0, 0), 1)}%` }} />
    </span>
  );
}

export interface Bar {
  readonly label: ComponentChildren;
  readonly value: number;
  readonly text: string;
}

export function Bars({ bars, tone }: { bars: readonly Bar[]; tone?: Tone }) {
  const most = Math.max(...bars.map(({ value }) => value));
  return (
    <ul class="bars">
      {bars.map(({ label, value, text }, place) => (
        <li key={place}>
          <span class="label">{label}</span>
          <span class="muted">{text}</span>
          <Meter share={value / most} tone={tone} />
        </li>
      ))}
    </ul>
  );
}

interface ChoiceProps {
  label: string;
  choices: readonly (readonly [value: string, text: string])[];
  chosen: string;
  onChoose(value: string): void;
}

export function Choice({ label, choices, chosen, onChoose }: ChoiceProps) {
  return (
    <fieldset class="choice" aria-label={label}>
      {choices.map(([value, text]) => (
        <button key={value} type="button" aria-pressed={value === chosen} onClick={() => onChoose(value)}>
          {text}
        </button>
      ))}
    </fieldset>
  );
}

/** A cell of two lines. */
export function Stacked({ note, children }: Parent & { note?: ComponentChildren }) {
  return (
    <>
      {children}
      {note && <small class="note">{note}</small>}
    </>
  );
}
