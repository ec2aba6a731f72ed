// What the demo's hosts do: the sizes and the pace of each kind of traffic.
import { BITTORRENT, SMB, SSH, TLS } from "./tcp-protocols.ts";
import type { TcpService } from "./tcp-scripts.ts";
import { quic, rtp, type StreamService } from "./udp-scripts.ts";

const [CS1, AF21, AF41, EF] = [8, 18, 34, 46];

// biome-ignore format: a service a line
export const TCP = {
  web: { port: 443, protocol: TLS, requestOctets: 500, responseOctets: 40e3, serverTimeUs: 8000, thinkUs: 150e3, requests: 6, pauseUs: 4.5e6 },
  fileShare: { port: 445, protocol: SMB, requestOctets: 120, responseOctets: 30e3, serverTimeUs: 2000, thinkUs: 1.2e6, requests: 200, pauseUs: 10e6 },
  backup: { port: 22, protocol: SSH, dscp: CS1, requestOctets: 64e3, responseOctets: 36, serverTimeUs: 1500, thinkUs: 20e3, requests: 330, pauseUs: 30e6 },
  cloudBackup: { port: 443, protocol: TLS, dscp: CS1, requestOctets: 40e3, responseOctets: 200, serverTimeUs: 9000, thinkUs: 250e3, requests: 400, pauseUs: 20e6 },
  torrent: { port: 51_413, protocol: BITTORRENT, requestOctets: 80, responseOctets: 16e3, serverTimeUs: 3000, thinkUs: 300e3, requests: 200, pauseUs: 2e6 },
  printing: { port: 631, protocol: TLS, requestOctets: 40e3, responseOctets: 220, serverTimeUs: 15e3, thinkUs: 100e3, requests: 3, pauseUs: 40e6 },
  slowIntranet: { port: 443, protocol: TLS, dscp: AF21, requestOctets: 700, responseOctets: 9000, serverTimeUs: 800e3, thinkUs: 200e3, requests: 2, pauseUs: 2e6 },
  farShop: { port: 443, protocol: TLS, requestOctets: 500, responseOctets: 12e3, serverTimeUs: 6000, thinkUs: 200e3, requests: 3, pauseUs: 2e6 },
  lossyMail: { port: 993, protocol: TLS, requestOctets: 80, responseOctets: 30e3, serverTimeUs: 3000, thinkUs: 100e3, requests: 4, pauseUs: 500e3, loss: 0.1 },
} satisfies Record<string, TcpService>;

// biome-ignore format: a service a line
export const STREAMS = {
  video: { port: 443, session: quic, sizes: [-1250, -1250, -1250, -1250, -1250, -1250, -1250, 40], framesPerSecond: 400, lengthUs: 180e6, pauseUs: 5e6 },
  meeting: { port: 3480, session: rtp, dscp: AF41, sizes: [1100, -1200, -1200, -180, 160], framesPerSecond: 220, lengthUs: 90e6, pauseUs: 30e6 },
  voice: { port: 5004, session: rtp, dscp: EF, tags: [{ tci: (5 << 13) | 20 }], sizes: [172, -172], framesPerSecond: 100, lengthUs: 12e6, pauseUs: 28e6 },
} satisfies Record<string, StreamService>;
