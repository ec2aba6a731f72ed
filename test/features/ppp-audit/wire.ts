// Plays scripts to a rig, each on a line of its own.
import { circuitOf } from "../../../src/codec/atm/cell.ts";
import { checksOf } from "../../../src/features/ppp/checks.ts";
import { discovering, pppoeFrame } from "../../../src/features/ppp/demo/ppp-frames.ts";
import { Tag } from "../../../src/snmp/wire/value.ts";
import { frameOf } from "../../support/hand-fed-source.ts";
import { cellFrames, line, loopback, named, onCircuit } from "../../support/ppp.ts";
import { rig } from "../../support/rig.ts";
import { hex } from "./packets.ts";

export const GO = "createAndGo";
export const bitsOf = (text) => ({ tag: Tag.OctetString, value: hex(text) });
const vciOf = (number) => 100 + number;
export const TEMPLATE = named("t");
export const CLASS = `1.${named("gold")}`;

/** What precedes a frame of each carrier on a circuit. */
const WRAPPERS = {
  circuit: ({ bytes }) => bytes,
  llc: ({ bytes }) => Buffer.concat([hex("fefe03cf"), bytes]),
  bridged: (sent) => Buffer.concat([hex("aaaa03 0080c2 0007 0000"), pppoeFrame(line(1), sent)]),
};

/**
 * A step may be an OAM cell (`isLoopback`), be sent on the next line (`isNextLine`), or have another carrier (`on`),
 * another `concentrator` or `session`, or a snap length (`snap`). On a circuit, it may have `isEachCellDoubled`.
 */
function framesOf(step, carrier, number) {
  const { isFromSubscriber, isLoopback, isNextLine, on = carrier, snap, isEachCellDoubled, ...rest } = step;
  const own = number + Number(isNextLine ?? 0);
  if (on === "pppoe") {
    const bytes = pppoeFrame({ ...line(own), ...rest }, step);
    return [frameOf(bytes.subarray(0, snap), { length: bytes.length })];
  }
  const circuit = circuitOf(8, vciOf(own));
  const cells = isLoopback ? [loopback(!isFromSubscriber, circuit)] : onCircuit([step], WRAPPERS[on], circuit);
  return cellFrames(isEachCellDoubled ? cells.flatMap((each) => [each, each]) : cells);
}

export const onNextLine = (script) => script.map((step) => (step.bytes ? { ...step, isNextLine: true } : step));
export const dialled = (script) => [...discovering(), ...script];

export async function wire(carrier = "pppoe") {
  const probe = await rig({ collect: [], ...(carrier !== "pppoe" && { sourceCount: 0, atmCount: 1 }) });
  await probe.services.dsl.start();
  const isOf = (number, { name }) =>
    name.includes(
      carrier === "pppoe" ? line(number).client.toString("hex").match(/../g).join(":") : ` 8/${vciOf(number)}`,
    );
  return {
    ...probe,
    async intend(settings) {
      const answer = await probe.set(settings);
      if (answer !== "NoError") throw new Error(`${Object.keys(settings)}: ${answer}`);
    },
    async play(script, number = 1) {
      let waiting = [];
      for (const step of [...script, 0]) {
        if (typeof step === "number") {
          probe.feed(waiting);
          waiting = [];
          await probe.dataClock.advanceTo(probe.dataClock.now() + step);
        } else waiting.push(...framesOf(step, carrier, number));
      }
    },
    /** The checks of a line's link and circuit. */
    checks(number = 1) {
      const subjects = probe.services.ppp.subjectsOn(probe.sources[0]);
      return subjects.filter(({ subject }) => isOf(number, subject)).flatMap(checksOf);
    },
    findings(number = 1) {
      const rows = probe.services.ppp.findings.rows.values();
      return rows.filter(({ subject }) => isOf(number, { name: subject })).map(({ attribute }) => attribute);
    },
  };
}

const withIndex = (settings, index) =>
  Object.fromEntries(
    Object.entries(settings).map(([name, value]) => [name.includes(".") ? name : `${name}.${index}`, value]),
  );

/** Each of these gives the SETs for some settings, by the objects' names, and for the numbers of some lines. */
export const byTemplate = (settings, type = "ppp", ifIndex = 1) => ({
  ...withIndex({ cdtTemplateType: type, cdtTemplateStatus: GO, ...settings }, TEMPLATE),
  ...withIndex({ rmonProbeTemplateBindingStatus: GO }, `${ifIndex}.${TEMPLATE}`),
  [`cdtTemplateTargetStatus.2.4.0.0.${ifIndex >> 8}.${ifIndex & 0xff}`]: GO,
});

export function byPvc(settings, numbers) {
  const part = (prefix) => Object.fromEntries(Object.entries(settings).filter(([name]) => name.startsWith(prefix)));
  const pvc = { cdslAtmPvcClass: "gold", cdslAtmPvcName: "ada", cdslAtmPvcRowStatus: GO, ...part("cdslAtmPvc") };
  const parent = { cdslVcClassRowStatus: GO, cdslVcClassEncapsulation: "aal5ciscoppp", cdslVcClassVirtualTemplate: 1 };
  return Object.assign(
    withIndex({ ...parent, ...part("cdslVcClass") }, CLASS),
    withIndex({ cdslVTRowStatus: GO, ...part("cdslVT") }, "1.1"),
    part("cdslLocal"),
    ...numbers.map((number) => withIndex(pvc, `1.1.8.${vciOf(number)}`)),
  );
}

export const forAllLinks = (settings) => withIndex(settings, "0.1");

/** These objects exist only once their links do. */
export const byLink = (settings, numbers) =>
  Object.assign({}, ...numbers.map((_, i) => withIndex(settings, 10_000 + i)));
