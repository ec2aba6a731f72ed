// The README's chart: a bar for each program's speed on the workload that is like real traffic.
import { framesPerSecond, type Timing } from "./race.ts";

const WIDTH = 760;
const LABEL_WIDTH = 280;
const LONGEST_BAR = 420;
const HEADING_HEIGHT = 62;
const ROW_HEIGHT = 40;

/** The chart has its own background, since a page's theme need not be the one that the browser prefers. */
const STYLE = `
  text { font: 14px system-ui, sans-serif; fill: #1f2328 }
  .back { fill: #fff } .peer { fill: #9aa4af } .probe { fill: #0b62d6 }
  .note { font-size: 12px; fill: #59636e } .strong { font-weight: 600 }
  @media (prefers-color-scheme: dark) {
    text { fill: #e6edf3 } .note { fill: #9da7b3 }
    .back { fill: #0d1117 } .peer { fill: #656f7b } .probe { fill: #4c9aff }
  }
`;

function text(x: number, y: number, classes: string, words: string): string {
  return `<text x="${x}" y="${y}" class="${classes}">${words.replaceAll("&", "&amp;").replaceAll("<", "&lt;")}</text>`;
}

function row(timing: Timing, top: number, fastest: number): string {
  const rate = framesPerSecond(timing);
  const width = Math.max(Math.round((LONGEST_BAR * rate) / fastest), 1);
  const [bar, label] = timing.name.startsWith("rmon-probe") ? ["probe", "strong"] : ["peer", ""];
  return [
    text(16, top + 14, label, timing.name),
    text(16, top + 29, "note", timing.computes ?? ""),
    `<rect x="${LABEL_WIDTH}" y="${top + 6}" width="${width}" height="20" rx="2" class="${bar}"/>`,
    text(LABEL_WIDTH + width + 8, top + 21, label, (rate / 1e6).toPrecision(rate < 1e7 ? 2 : 3)),
  ].join("\n");
}

/** Of the timings of a run, it shows the first of each program that read this workload and says what it computes. */
export function speedChart(timings: readonly Timing[], caption: string): string {
  const shown = timings
    .filter(({ workload, computes }) => workload === "hellos" && computes)
    .filter(({ name }, i, all) => all.findIndex((other) => other.name === name) === i)
    .toSorted((a, b) => framesPerSecond(b) - framesPerSecond(a));
  if (shown.length === 0) throw new Error("nothing to chart: run the cases flows and ndpi");
  const height = HEADING_HEIGHT + shown.length * ROW_HEIGHT + 8;
  const title = "Million frames a second on traffic like an office's: whole frames, 30,000 open flows";
  return [
    `<svg xmlns="http://www.w3.org/2000/svg" width="${WIDTH}" height="${height}" viewBox="0 0 ${WIDTH} ${height}" role="img">`,
    `<title>${title}</title>`,
    `<style>${STYLE}</style>`,
    `<rect width="${WIDTH}" height="${height}" rx="6" class="back"/>`,
    text(16, 26, "strong", title),
    text(16, 44, "note", caption),
    ...shown.map((timing, i) => row(timing, HEADING_HEIGHT + i * ROW_HEIGHT, framesPerSecond(shown[0]))),
    "</svg>\n",
  ].join("\n");
}
