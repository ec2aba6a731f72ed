import type { Diagnosis } from "../../engine/dataset/diagnosis.ts";
import type { MirrorFaults } from "./flow-stream.ts";

const DIAGNOSES: readonly (Diagnosis & { readonly code: keyof MirrorFaults })[] = [
  {
    level: "warning",
    code: "duplicatesFrames",
    title: "The mirror duplicates frames",
    advice:
      "Packets and octets are too high, but the copies do not count as retransmissions. " +
      "Mirror one port in both directions, or a VLAN in only one.",
  },
  {
    level: "warning",
    code: "showsOneDirection",
    title: "The mirror shows only one direction",
    advice:
      "Most TCP connections are seen from one end only, so their delays are not known. " +
      "Mirror both directions, or a link that both take.",
  },
];

export function mirrorDiagnoses(faults: MirrorFaults | undefined): Diagnosis[] {
  return DIAGNOSES.filter(({ code }) => faults?.[code]);
}
