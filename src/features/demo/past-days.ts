// The office's made-up past, as rows for the demo's temporary archive. Hours are local.
import { formatIp } from "../../codec/ip-address.ts";
import { IpProtocol } from "../../codec/layers.ts";
import { Random } from "../../random.ts";
import { DEMO_INDEX } from "../rmon/conventions.ts";
import { DEMO_SERVICES } from "./demo-services.ts";
import { officeHosts } from "./office-hosts.ts";
import type { Host } from "./wire.ts";

const MINUTE_US = 60e6;
/** Enough to hold the whole of last night at any time of day. */
const PAST_MINUTES = 36 * 60;
const PACKET_OCTETS = 1400;
const FRAMING_OCTETS = 18;

/** Minutes of the day, from the first up to the last. */
type Period = readonly [from: number, to: number];

const ALWAYS: Period = [0, 1440];
const WORK: Period = [8 * 60, 18 * 60];
const SPIKE: Period = [3 * 60, 3 * 60 + 20];
const PROBE_OFF: Period = [22 * 60, 22 * 60 + 30];

const isIn = (minute: number, [from, to]: Period): boolean => minute >= from && minute < to;

interface Habit {
  readonly when: Period;
  readonly clients: readonly Host[];
  readonly server: Host;
  readonly port: number;
  readonly application: string;
  readonly service?: string;
  /** The usual megabytes of a minute from the client, and from the server. */
  readonly megabytes: readonly [number, number];
  /** The server's own time for a response. Without it the habit is over UDP. */
  readonly ownUs?: number;
}

// biome-ignore format: a habit a line
function habitsOf(hosts: ReturnType<typeof officeHosts>): Habit[] {
  const { desks, fileServer, storage, sites } = hosts;
  const [reception, design, meetingRoom, , , warehouse] = desks;
  return [
    { when: SPIKE, clients: [design], server: sites[5], port: 443, application: "tls", service: "Dropbox", megabytes: [450, 4], ownUs: 9000 },
    { when: [23 * 60, 1440], clients: [fileServer], server: storage, port: 22, application: "ssh", megabytes: [70, 1], ownUs: 1500 },
    { when: ALWAYS, clients: [storage], server: hosts.backblaze, port: 443, application: "tls", service: "Backblaze", megabytes: [9, 0.2], ownUs: 9000 },
    { when: ALWAYS, clients: [warehouse], server: hosts.peers[0], port: 51_413, application: "bittorrent", megabytes: [0.4, 12], ownUs: 3000 },
    { when: ALWAYS, clients: desks, server: hosts.mailServer, port: 993, application: "tls", megabytes: [0.05, 1], ownUs: 3000 },
    { when: WORK, clients: [reception], server: hosts.youTube, port: 443, application: "quic", service: "YouTube", megabytes: [0.3, 26] },
    { when: [10 * 60, 11 * 60], clients: [meetingRoom], server: hosts.teams, port: 3480, application: "rtp", service: "Microsoft Teams", megabytes: [4, 7] },
    { when: WORK, clients: desks, server: fileServer, port: 445, application: "smb", megabytes: [1, 20], ownUs: 2000 },
    { when: WORK, clients: desks, server: sites[1], port: 443, application: "tls", service: "GitHub", megabytes: [1, 25], ownUs: 8000 },
    { when: WORK, clients: desks, server: hosts.intranet, port: 443, application: "tls", megabytes: [0.1, 1], ownUs: 800e3 },
  ];
}

function recordOf(habit: Habit, minuteUs: number, random: Random) {
  const { server, application, ownUs } = habit;
  const client = random.pick(habit.clients);
  const [clientOctets, serverOctets] = habit.megabytes.map((each) => Math.round(each * (8e5 + random.below(4e5))));
  const responseUs = server.rttUs + (ownUs ?? 0);
  const start = minuteUs + random.below(2e6);
  return {
    start,
    end: start + 55e6,
    protocol: ownUs ? IpProtocol.Tcp : IpProtocol.Udp,
    client: formatIp(client.ip),
    clientName: client.name,
    clientPort: 49_152 + random.below(16_384),
    clientOctets,
    clientPackets: Math.ceil(clientOctets / PACKET_OCTETS),
    server: formatIp(server.ip),
    serverName: server.name,
    serverPort: habit.port,
    serverOctets,
    serverPackets: Math.ceil(serverOctets / PACKET_OCTETS),
    application,
    applicationSource: "payload",
    service: habit.service ?? DEMO_SERVICES.find(({ domains }) => domains.includes(server.name))?.name,
    endReason: ownUs ? "fin" : "idle",
    isFirst: 1,
    ...(ownUs && {
      rttUs: client.rttUs + server.rttUs,
      clientRttUs: client.rttUs,
      serverRttUs: server.rttUs,
      responses: 10,
      responseTimeUs: 10 * responseUs,
      maxResponseTimeUs: Math.round(1.5 * responseUs),
    }),
  };
}

function eventsAt(minute: number, time: number) {
  const event = (notification: string, words: string) => [
    {
      time,
      event: DEMO_INDEX,
      notification,
      description: `${notification} ${DEMO_INDEX}: ${words} (made up by the demo)`,
    },
  ];
  if (minute === SPIKE[0]) return event("risingAlarm", "the load is high");
  return minute === SPIKE[1] ? event("fallingAlarm", "the load is back to normal") : [];
}

/** For each whole minute before `nowUs`, oldest first, its rows by table. They lack the column `source`. */
export function* pastMinutes(nowUs: number) {
  const random = new Random(1);
  const habits = habitsOf(officeHosts(random));
  for (let ago = PAST_MINUTES; ago > 0; ago--) {
    const time = (Math.floor(nowUs / MINUTE_US) - ago) * MINUTE_US;
    const date = new Date(time / 1000);
    const minute = 60 * date.getHours() + date.getMinutes();
    if (isIn(minute, PROBE_OFF)) continue;
    const flows = habits.filter(({ when }) => isIn(minute, when)).map((habit) => recordOf(habit, time, random));
    const frames = flows.reduce((sum, each) => sum + each.clientPackets + each.serverPackets, 0);
    const octets = flows.reduce((sum, each) => sum + each.clientOctets + each.serverOctets, FRAMING_OCTETS * frames);
    const counts = { frames, octets, broadcastFrames: 0, multicastFrames: 0, badFrames: 0, lostFrames: 0 };
    yield { flows, link: [{ time, watchedMs: MINUTE_US / 1000, ...counts }], events: eventsAt(minute, time) };
  }
}
