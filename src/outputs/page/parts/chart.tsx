import { useEffect, useRef } from "preact/hooks";
import uPlot from "uplot";
import { NOTHING, timeOfDay } from "../client/format.ts";

export interface Line {
  readonly label: string;
  /** The name of a colour in base.css. */
  readonly colour: "accent" | "second" | "third" | "warning" | "error";
  readonly values: readonly number[];
}

interface ChartProps {
  /** In seconds since 1970. */
  times: readonly number[];
  /** Their number and names do not change. */
  lines: readonly Line[];
  format(value: number): string;
  height?: number;
}

/** The time axis spans at least this. */
const LEAST_SECONDS = 30;

/** By the seconds between two ticks. */
const TIME_LABELS: uPlot.Axis.TimeValuesConfig = [
  [365 * 86_400, "{YYYY}"],
  [28 * 86_400, "{YYYY}-{MM}"],
  [86_400, "{MM}-{DD}"],
  [60, "{HH}:{mm}"],
  [1, "{HH}:{mm}:{ss}"],
];

export const colourOf = (name: string): string => getComputedStyle(document.body).getPropertyValue(`--${name}`).trim();

export function axesFor(format: ChartProps["format"]): uPlot.Axis[] {
  const axis: uPlot.Axis = {
    stroke: () => colourOf("muted"),
    font: `11px ${getComputedStyle(document.body).fontFamily}`,
    grid: { stroke: () => colourOf("line"), width: 1 },
    ticks: { show: false },
  };
  return [
    { ...axis, grid: { show: false }, size: 28, space: 68, values: TIME_LABELS },
    { ...axis, size: 76, space: 36, values: (_, ticks) => ticks.map(format) },
  ];
}

function optionsFor({ lines, format, height = 200 }: ChartProps, width: number): uPlot.Options {
  return {
    width,
    height,
    padding: [10, 20, 0, 0],
    cursor: { y: false, drag: { x: false } },
    scales: {
      x: { range: (_, first, last) => [Math.min(first, last - LEAST_SECONDS), last] },
      y: { range: (_, __, most) => [0, most > 0 ? 1.08 * most : 1] },
    },
    axes: axesFor(format),
    series: [
      { label: "Time", value: (_, time) => (time === null ? NOTHING : timeOfDay(1000 * time)) },
      ...lines.map(
        ({ label, colour }, place): uPlot.Series => ({
          label,
          width: 1.75,
          stroke: () => colourOf(colour),
          fill: place === 0 ? () => `${colourOf(colour)}22` : undefined,
          points: { show: ({ data }) => data[0].length < 12 },
          value: (_, value) => (value === null ? NOTHING : format(value)),
        }),
      ),
    ],
  };
}

/** Its legend gives the values under the pointer, or else the latest. */
export function Chart(props: ChartProps) {
  const holder = useRef<HTMLDivElement>(null);
  const plot = useRef<uPlot | undefined>(undefined);
  const first = useRef(props).current;

  useEffect(() => {
    const element = holder.current;
    if (!element) return;
    const showLatest = (chart: uPlot): void => {
      if ((chart.cursor.left ?? -1) < 0 && chart.data[0].length > 0) chart.setLegend({ idx: chart.data[0].length - 1 });
    };
    const hooks = { draw: [showLatest], setCursor: [showLatest] };
    const chart = new uPlot({ ...optionsFor(first, element.clientWidth), hooks }, [[]], element);
    const observer = new ResizeObserver(() => chart.setSize({ width: element.clientWidth, height: chart.height }));
    observer.observe(element);
    plot.current = chart;
    return () => {
      observer.disconnect();
      chart.destroy();
    };
  }, [first]);
  useEffect(() => plot.current?.setData([[...props.times], ...props.lines.map(({ values }) => [...values])]));

  return <div class="chart" ref={holder} />;
}
