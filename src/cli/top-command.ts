import { printable } from "../log.ts";
import type { Interface } from "../manager/interfaces.ts";
import {
  isHostSubject,
  type Measure,
  measureOf,
  type Ranking,
  type Subject,
  type Talker,
} from "../manager/top/measures.ts";
import { type TopView, watchTop } from "../manager/top/top.ts";
import { jsonText } from "../text/escapes.ts";
import type { AgentAddress, AgentFlags } from "./agent-flags.ts";
import { withSession } from "./agent-session.ts";
import { ClientRun } from "./client-run.ts";
import { note, warn } from "./messages.ts";
import { pluralOf, rankingLines } from "./top-text.ts";

const [HOME, CLEAR_LINE, CLEAR_BELOW] = ["\x1b[H", "\x1b[K", "\x1b[J"];

interface TopFlags extends AgentFlags {
  readonly interface?: string;
  readonly giveUp: number;
  readonly of: Subject;
  readonly by?: Measure;
  readonly top: number;
  readonly interval: number;
  readonly count?: number;
  readonly json?: boolean;
}

/** Draws over the last picture, and leaves the terminal in no mode that would have to be undone. */
function screen(lines: readonly string[]): string {
  const { rows, columns } = process.stdout;
  const shown = lines.slice(0, (rows || 24) - 1).map((line) => line.slice(0, (columns || 80) - 1));
  return `${HOME}${shown.map((line) => `${line}${CLEAR_LINE}\n`).join("")}${CLEAR_BELOW}`;
}

function jsonOf(of: Subject, { label, name, vendor, count, isAtLeast }: Talker): object {
  if (!isHostSubject(of)) return { name: label, count };
  return { address: label, name: name ?? null, vendor: vendor ?? null, count, isAtLeast };
}

function viewOf(agent: string, flags: TopFlags, by: Measure, run: ClientRun): TopView {
  const { of, json, count, interval } = flags;
  const isLive = process.stdout.isTTY && !json && count !== 1 && process.env.TERM !== "dumb";
  const textOf = (ranking: Ranking, { ifIndex, name }: Interface): string => {
    const time = new Date();
    if (json) {
      const { seconds, talkers } = ranking;
      const list = { [pluralOf(of)]: talkers.map((talker) => jsonOf(of, talker)) };
      return `${jsonText({ time, ifIndex, interface: name, of, by, seconds, ...list })}\n`;
    }
    const heading = printable(`${agent}  ${name} (ifIndex ${ifIndex})  ${time.toTimeString().slice(0, 8)}`);
    if (!isLive) return `${[heading, ...rankingLines(ranking, of, by, 0)].join("\n")}\n\n`;
    return screen([
      `${heading}  Ctrl-C ends it`,
      "",
      ...rankingLines(ranking, of, by, (process.stdout.columns || 80) - 1),
    ]);
  };
  let shown = 0;
  return {
    start({ name }) {
      if (isLive) note(`measuring ${name} for ${interval} s`);
    },
    async show(ranking, source) {
      await run.write(textOf(ranking, source));
      return ++shown !== count;
    },
  };
}

export function top(host: AgentAddress, flags: TopFlags): Promise<void> {
  const run = new ClientRun();
  const by = measureOf(flags.of, flags.by);
  const request = { interface: flags.interface, of: flags.of, by, size: flags.top, seconds: flags.interval };
  const supervision = { stop: run.stop, timeoutMs: 1000 * flags.giveUp, warn };
  return run.catchingSignals(() =>
    withSession(host, flags, (session) =>
      watchTop(session, request, viewOf(session.name, flags, by, run), supervision),
    ),
  );
}
