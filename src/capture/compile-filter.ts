import { readsAncillaryData } from "../codec/bpf.ts";
import { Failure, reasonOf, UsageFailure } from "../failure.ts";
import { addon } from "./addon.ts";

/** Compiles a tcpdump expression to BPF. One program serves all sources, since every frame gets an Ethernet header. */
export function compileFilter(expression: string, flag = "--filter"): ArrayBuffer {
  const native = addon();
  let program: ArrayBuffer | undefined;
  try {
    program = native.compileFilter(expression);
  } catch (error) {
    throw new UsageFailure(`cannot use ${flag} '${expression}': ${reasonOf(error)} (see man pcap-filter)`);
  }
  if (!program) throw new Failure(`${flag} needs libpcap, which is not installed (apt install libpcap0.8)`);
  if (readsAncillaryData(program)) {
    throw new UsageFailure(
      `cannot use ${flag} '${expression}': inbound, outbound and ifindex are not supported, since the filter sees ` +
        "only a frame's octets (to leave out what this machine sends, use 'not ether src MAC')",
    );
  }
  return program;
}
