import { type Message, within } from "./message.ts";
import { type Signature, sureIf, text, Verdict, weakIf } from "./signature.ts";

/** MQTT 5.0, 2.1.4: the remaining length has seven bits an octet. Two octets cover any one segment of usual size. */
const mqttHeaderSize = (m: Message): number => (m.u8(1) < 0x80 ? 2 : 3);
const mqttSize = (m: Message): number => (m.u8(1) < 0x80 ? 2 + m.u8(1) : 3 + (m.u8(1) & 0x7f) + (m.u8(2) << 7));

function mqttConnect(m: Message): number {
  const at = mqttHeaderSize(m);
  return sureIf(m.has(at, "\0\x04MQTT") || m.has(at, "\0\x06MQIsdp"));
}

function mqttPublish(m: Message): number {
  const at = mqttHeaderSize(m);
  const topic = m.u16(at);
  return weakIf(
    mqttSize(m) === m.length && within(topic, 1, m.length - at - 2) && m.isText(at + 2, Math.min(topic, 8)),
  );
}

/** AMQP 0-9-1, 4.2.3: a method of one of the classes 10 to 90, and the octet that ends a frame. */
function amqpMethod(m: Message): number {
  return sureIf(within(m.u16(7), 10, 90) && m.u16(7) % 5 === 0 && m.u8(7 + m.u16(5)) === 0xce);
}

/** The MBAP header and a public function. A reply repeats the unit and the function, with the top bit for an error. */
function modbus(m: Message): number {
  const code = m.u8(7) & 0x7f;
  const isPublic = within(code, 1, 24) || code === 43;
  return isPublic && m.u8(5) >= 2 && m.u8(5) + 6 === m.length ? (m.u8(6) << 8) | code : Verdict.No;
}

const MBAP = ["?? ?? 00 00 00 ?? ?? ??"];

export const MESSAGING: readonly Signature[] = [
  { name: "mqtt", tcp: ["10"], test: mqttConnect },
  { name: "mqtt", tcp: ["3?"], test: mqttPublish },
  // CONNACK, PUBACK, SUBSCRIBE, SUBACK, PINGREQ and PINGRESP.
  {
    name: "mqtt",
    tcp: ["20 ?? 0000000? 00", "40 02", "82 ?? ?? ?? 00", "90 03", "110?0000 00"],
    test: (m) => weakIf(mqttSize(m) === m.length),
  },
  { name: "amqp", tcp: text("AMQP"), test: (m) => sureIf(within(m.u8(4), 0, 3)) },
  { name: "amqp", tcp: ["01 ?? ?? 00 00 ?? ?? 00"], test: amqpMethod },
  { name: "modbus", tcp: MBAP, udp: MBAP, test: modbus },
];
