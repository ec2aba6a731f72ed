// Traffic over time as stacked bars. A drag chooses a time, and a click chooses a band.
import { useEffect, useRef, useState } from "preact/hooks";
import uPlot from "uplot";
import type { Series } from "../client/answers.ts";
import { bitRate, octets, timeOfDay } from "../client/format.ts";
import { axesFor, colourOf } from "./chart.tsx";

const HEIGHT = 240;
const LEAST_DRAG_PIXELS = 5;
/** A click beside the bands zooms to this share of the range. */
const ZOOM = 1 / 8;

export interface Band {
  readonly label: string;
  /** The name of a colour in base.css. */
  readonly colour: string;
  /** Where a click on it leads. */
  readonly href?: string;
}

interface StackedChartProps {
  series: Series;
  /** One for each of the series' keys. */
  bands: readonly Band[];
  /** In milliseconds since 1970. */
  onZoom(from: number, to: number): void;
}

/** For each band, its upper edge in bits a second. A gap is null. */
function edgesOf({ rows, keys, stepSeconds }: Series): (number | null)[][] {
  const edge = (stack: readonly number[], band: number): number =>
    (8 * stack.slice(0, band + 1).reduce((sum, each) => sum + each, 0)) / stepSeconds;
  return keys.map((_, band) => rows.map(({ stack }) => stack && edge(stack, band)));
}

function bars(colour: string, scale = "y"): uPlot.Series {
  const paths = uPlot.paths.bars?.({ size: [1, Number.POSITIVE_INFINITY] });
  return { scale, paths, width: 0, fill: () => colourOf(colour), points: { show: false } };
}

function draw(element: HTMLElement, latest: () => StackedChartProps, onPoint: (step?: number) => void): uPlot {
  const { series, bands } = latest();
  const [from, to] = [series.from, series.to].map((time) => Date.parse(time) / 1000);
  const edges = edgesOf(series);
  const middles = series.rows.map((_, step) => from + (step + 0.5) * series.stepSeconds);
  const gaps = series.rows.map((row) => (row.octets === null ? 1 : null));
  const zoom = (first: number, last: number): void =>
    latest().onZoom(1000 * Math.max(first, from), 1000 * Math.min(last, to));
  const onSelect = ({ select: { left, width }, posToVal }: uPlot): void => {
    if (width >= LEAST_DRAG_PIXELS) zoom(posToVal(left, "x"), posToVal(left + width, "x"));
  };
  const options: uPlot.Options = {
    width: element.clientWidth,
    height: HEIGHT,
    padding: [10, 20, 0, 0],
    legend: { show: false },
    cursor: { y: false, points: { show: false }, drag: { x: true, setScale: false, dist: LEAST_DRAG_PIXELS } },
    scales: { x: { range: [from, to] }, y: { range: (_, __, most) => [0, 1.08 * most || 1] }, gap: { range: [0, 1] } },
    axes: axesFor(bitRate),
    // Each band is a bar from 0 to its edge, so the lower ones are drawn over the higher.
    series: [{}, bars("gap", "gap"), ...bands.map(({ colour }) => bars(colour)).reverse()],
    hooks: { setSelect: [onSelect], setCursor: [({ cursor }) => onPoint(cursor.idx ?? undefined)] },
  };
  const chart = new uPlot(options, [middles, gaps, ...edges.toReversed()], element);
  chart.over.addEventListener("click", ({ offsetX, offsetY }) => {
    const [step, bits] = [chart.posToIdx(offsetX), chart.posToVal(offsetY, "y")];
    const href = latest().bands[edges.findIndex((edge) => (edge[step] ?? -1) >= bits)]?.href;
    const reach = Math.max((ZOOM * (to - from)) / 2, series.stepSeconds / 2);
    if (href) location.assign(href);
    else zoom(middles[step] - reach, middles[step] + reach);
  });
  return chart;
}

/** Its legend gives the rates under the pointer, or else the totals. */
export function StackedChart(props: StackedChartProps) {
  const { series, bands } = props;
  const holder = useRef<HTMLDivElement>(null);
  const latest = useRef(props);
  latest.current = props;
  const [step, setStep] = useState<number>();
  const { theme } = document.documentElement.dataset;

  useEffect(() => {
    const element = holder.current;
    if (!element) return;
    const chart = draw(element, () => latest.current, setStep);
    const observer = new ResizeObserver(() => chart.setSize({ width: element.clientWidth, height: HEIGHT }));
    observer.observe(element);
    return () => {
      observer.disconnect();
      chart.destroy();
    };
  }, [series, theme]);

  const pointed = step === undefined ? undefined : series.rows.at(step);
  const amountOf = (band: number): string =>
    pointed?.stack ? bitRate((8 * pointed.stack[band]) / series.stepSeconds) : octets(series.keys[band].octets);
  return (
    <>
      <div class="chart stacked" ref={holder} style={{ height: `${HEIGHT}px` }} />
      <ul class="legend notice">
        <li class="muted">{pointed?.stack ? `At ${timeOfDay(Date.parse(pointed.time))}` : "In all"}</li>
        {bands.map(({ label, colour, href }, band) => (
          <li key={band}>
            <span class="swatch" style={{ background: `var(--${colour})` }} />
            {href ? <a href={href}>{label}</a> : label} <span class="muted">{amountOf(band)}</span>
          </li>
        ))}
        {series.rows.some((row) => row.octets === null) && (
          <li>
            <span class="swatch" style={{ background: "var(--gap)" }} />
            {series.leftOut ? "Not running, or left out" : "The probe was not running"}
          </li>
        )}
      </ul>
    </>
  );
}
