import { halfWords } from "../../../src/codec/frame-builder.ts";
import { fromConcentrator, fromSubscriber, option, packet } from "../../../src/features/ppp/demo/ppp-frames.ts";
import { dialling, line, named, onLine } from "../../support/ppp.ts";

export default async function fill(probe) {
  const quality = option(4, halfWords(0xc025, 0, 100));
  const interfaceId = option(1, Buffer.alloc(8, 1));
  const frames = dialling(line(1), { options: [quality] });
  // The subscriber asks for reports too, in the place of its MRU and magic number.
  for (const frame of frames.slice(4, 6)) Buffer.concat([quality, option(7)]).copy(frame, 26);
  probe.feed(frames);
  probe.feed(
    onLine(line(1), [
      fromSubscriber(Buffer.concat([halfWords(0xc025), Buffer.alloc(48)])),
      fromConcentrator(packet(0x8057, 2, 1, interfaceId)),
    ]),
  );
  const pap = "1.3.6.1.2.1.10.23.2.1.1";
  await probe.setRow("pppSecurityConfig", "10000.1", { Protocol: pap });
  await probe.setRow("pppSecuritySecrets", "0.1", { Protocol: pap, Identity: "a", Secret: "b" });

  const { ifIndex } = probe.sources.find(({ medium }) => medium === "atm");
  await probe.setRow("cdslAtmPvc", `1.${ifIndex}.8.35`, { RowStatus: "createAndGo" });
  await probe.setRow("cdslLocalIpAddrRange", `1.10.0.0.1.10.0.0.9.${named("p")}`, { RowStatus: "createAndGo" });
  await probe.setRow("cdtTemplate", named("t"), { Type: "ppp", Status: "createAndGo" });
  await probe.setRow("cdtPppPeerIpAddrPool", `${named("t")}.1`, { Status: "createAndGo" });
  await probe.setRow("rmonProbeTemplateBinding", `1.${named("t")}`, { Status: "createAndGo" });
}
