// The agent, and what the probe sends of its own accord.

import type { Samples } from "../../engine/dataset/samples.ts";
import { probeCapture } from "../../features/probe-status/probe-mib.ts";
import { probeSflow } from "../../features/sflow/private-mib.ts";
import type { Reading } from "./reading.ts";

// biome-ignore format: a metric a line
export function readAgent(reading: Reading, out: Samples): void {
  const { statistics: agent, captureMemory, memory } = reading.context;
  const { notifier } = reading.modules;
  out.add("rmon_snmp_messages_total", "SNMP messages that arrived.", agent.inPkts);
  out.addBy("rmon_snmp_refused_messages_total", "SNMP messages that were dropped or refused.", "reason", {
    malformed: agent.inAsnParseErrs + agent.invalidMsgs,
    unsupported: agent.inBadVersions + agent.unknownSecurityModels + agent.unknownPduHandlers + agent.unknownContexts,
    credentials: agent.inBadCommunityNames + agent.unknownUserNames + agent.wrongDigests + agent.decryptionErrors + agent.unsupportedSecLevels,
    access: agent.inBadCommunityUses,
    discovery: agent.unknownEngineIds + agent.notInTimeWindows,
    tooBig: agent.silentDrops,
    busy: agent.busyDrops,
    tableFull: agent.refusedRows,
  });
  out.addBy("rmon_notifications_total", "Traps and informs.", "outcome", {
    delivered: notifier.sender.delivered,
    failed: notifier.sender.failed,
    throttled: notifier.throttled,
  });
  out.add("rmon_memory_budget_bytes", "The memory that all control rows together may take at their largest.", memory.limit);
  out.add("rmon_memory_reserved_bytes", "The memory that the present control rows could take at their largest.", memory.reserved);
  out.add("rmon_memory_refused_rows_total", "Control rows that did not fit the memory budget.", memory.refusals);
  out.add("rmon_capture_memory_bytes", "What all capture buffers hold.", reading.served(probeCapture, "memoryUsed"));
  out.add("rmon_capture_memory_limit_bytes", "What all capture buffers together may hold.", captureMemory);
  out.addBy("rmon_sflow_samples_total", "sFlow samples that were put in a datagram.", "type", {
    flow: reading.served(probeSflow, "flowSamples"),
    counter: reading.served(probeSflow, "counterSamples"),
  });
  out.add("rmon_sflow_dropped_samples_total", "sFlow samples that came too fast to keep.", reading.served(probeSflow, "droppedSamples"));
  out.add("rmon_sflow_datagrams_total", "sFlow datagrams that were sent.", reading.served(probeSflow, "datagrams"));
  out.add("rmon_sflow_failed_datagrams_total", "sFlow datagrams that the network did not take.", reading.served(probeSflow, "failedDatagrams"));
}
