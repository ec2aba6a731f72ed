// Lays out one ranking of `top`.
import { isHostSubject, type Measure, type Ranking, type Subject, type Talker } from "../manager/top/measures.ts";
import { bitRate, columns, count } from "../text/tables.ts";

const MAX_BAR = 40;
/** What a name is cut to where the terminal is too narrow. */
const SHORT_NAME = 18;

const MEASURE_TEXTS: Readonly<Record<Measure, string>> = {
  "out-octets": "octets sent",
  "in-octets": "octets received",
  "out-frames": "frames sent",
  "in-frames": "frames received",
  errors: "bad frames sent",
  broadcasts: "broadcasts sent",
  multicasts: "multicasts sent",
  octets: "octets",
  frames: "frames",
};

const HEADINGS: Readonly<Record<Subject, string>> = {
  mac: "Host",
  ip: "Host",
  application: "Application",
  service: "Service",
};

type Label = readonly [heading: string, read: (talker: Talker) => string | undefined];

const NAME: Label = ["Name", ({ name }) => name];
const VENDOR: Label = ["Vendor", ({ vendor }) => vendor];
const CUT_NAME: Label = ["Name", ({ name }) => name && cut(name, SHORT_NAME)];
/** The fullest first. */
const LAYOUTS = [[NAME, VENDOR], [NAME], [CUT_NAME], []];

export const pluralOf = (of: Subject): string => (isHostSubject(of) ? "hosts" : `${of}s`);

function cut(text: string, length: number): string {
  return text.length > length ? `${text.slice(0, length - 3)}...` : text;
}

function tableLines({ seconds, talkers }: Ranking, of: Subject, by: Measure, layout: readonly Label[]): string[] {
  const isOctets = by.endsWith("octets");
  const rate = (total: number): string =>
    isOctets ? bitRate((8 * total) / seconds) : `${count(Math.round((10 * total) / seconds) / 10)}/s`;
  const labels = layout.filter(([, read]) => talkers.some(read));
  const rows = talkers.map((talker) => [
    talker.label,
    ...labels.map(([, read]) => read(talker) ?? ""),
    ...[count(talker.count), ...(seconds > 0 ? [rate(talker.count)] : [])].map((text) =>
      talker.isAtLeast ? `>= ${text}` : text,
    ),
  ]);
  const header = [
    HEADINGS[of],
    ...labels.map(([heading]) => heading),
    isOctets ? "Octets" : "Frames",
    ...(seconds > 0 ? ["Rate"] : []),
  ];
  return columns([header, ...rows], 1 + labels.length);
}

/** The lines are to fit `width`, and get bars in what is left of it. With 0, they have any width and no bars. */
export function rankingLines(ranking: Ranking, of: Subject, by: Measure, width: number): string[] {
  const { seconds, talkers } = ranking;
  const what = MEASURE_TEXTS[by];
  const title =
    seconds > 0 ? `${what} in ${Number(seconds.toFixed(1))} s` : `${what} in all: the agent's clock has stopped`;
  if (talkers.length === 0) return [`No ${title}`];
  let table: string[] = [];
  for (const layout of LAYOUTS) {
    table = tableLines(ranking, of, by, layout);
    if (width === 0 || table[0].length <= width) break;
  }
  if (width > 0 && table[0].length > width && !isHostSubject(of)) {
    // Anyone on the network can make up a service's name, and a long one would push all counts off the screen.
    const longest = Math.max(...talkers.map(({ label }) => label.length));
    const room = Math.max(longest - (table[0].length - width), SHORT_NAME);
    const shortened = talkers.map((talker) => ({ ...talker, label: cut(talker.label, room) }));
    table = tableLines({ seconds, talkers: shortened }, of, by, []);
  }
  const [header, ...lines] = table;
  const longestBar = Math.max(Math.min(width - header.length - 2, MAX_BAR), 0);
  const most = Math.max(...talkers.map((talker) => talker.count));
  const bar = (place: number): string => "#".repeat(Math.round((longestBar * talkers[place].count) / most));
  return [`Top ${pluralOf(of)} by ${title}`, header, ...lines.map((line, place) => `${line}  ${bar(place)}`.trimEnd())];
}
