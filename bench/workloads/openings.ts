// The first messages of the `connections` workload's flows, by their server's port.
import { clientHello, handshakeRecord, randomOctets, serverHello } from "../../src/codec/builders/hello-builder.ts";
import { quicInitials } from "../../src/codec/builders/quic-builder.ts";
import { halfWords } from "../../src/codec/frame-builder.ts";
import { IpProtocol } from "../../src/codec/layers.ts";
import type { Random } from "../../src/random.ts";
import type { Opening } from "./dialogues.ts";
import { type Flow, headersOf, MTU } from "./flow-frames.ts";

/** DNS is asked for other names, so only a hello or a request can give a flow a name that starts so. */
export const HELLO_PREFIX = "cdn.";

const [SSH, DNS, HTTP, STUN] = [22, 53, 80, 3478];

export function showsName({ ports: [, port] }: Flow): boolean {
  return port !== SSH && port !== DNS && port !== STUN;
}

function texts(request: string, response: string): Opening {
  return { request: [Buffer.from(request)], response: Buffer.from(response) };
}

/** A binding request and its response: RFC 8489, section 5. */
function stun(random: Random): Opening {
  const transaction = Buffer.concat([halfWords(0x2112, 0xa442), randomOctets(random, 12)]);
  const mappedAddress = Buffer.concat([halfWords(0x20, 8, 1), randomOctets(random, 6)]);
  return {
    request: [Buffer.concat([halfWords(0x0001, 0), transaction])],
    response: Buffer.concat([halfWords(0x0101, mappedAddress.length), transaction, mappedAddress]),
  };
}

/** Of the server's Initial packet, only the header is real. */
function quic(name: string, random: Random): Opening {
  const header = Buffer.of(0xc0, ...halfWords(0, 1), 0, 8, ...randomOctets(random, 8), 0, ...halfWords(0x4000 | 1182));
  return {
    request: quicInitials(clientHello(name, random, "quic"), randomOctets(random, 8)),
    response: Buffer.concat([header, randomOctets(random, 1182)]),
  };
}

function tls(name: string, segmentSize: number, random: Random): Opening {
  const hello = handshakeRecord(clientHello(name, random));
  return {
    request: [hello.subarray(0, segmentSize), hello.subarray(segmentSize)],
    response: handshakeRecord(serverHello(random)),
  };
}

export function openingOf(flow: Flow, domain: string, random: Random): Opening {
  const name = HELLO_PREFIX + domain;
  switch (flow.ports[1]) {
    case SSH:
      return texts("SSH-2.0-OpenSSH_9.2\r\n", "SSH-2.0-OpenSSH_9.2\r\n");
    case HTTP:
      return texts(
        `GET /${random.below(1e6)} HTTP/1.1\r\nHost: ${name}\r\nUser-Agent: bench\r\nAccept: */*\r\n\r\n`,
        "HTTP/1.1 200 OK\r\nContent-Type: application/octet-stream\r\n\r\n",
      );
    case STUN:
      return stun(random);
    default:
      return flow.protocol === IpProtocol.Udp ? quic(name, random) : tls(name, MTU - headersOf(flow), random);
  }
}
