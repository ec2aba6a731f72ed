import type { AnalyserSpec, BarrierChanges } from "../messages.ts";

interface Running {
  configure?(config: unknown): void;
  onCommand?(command: unknown): void;
}

/** Brings a thread's analysers, by their ids, up to date. `create` returns undefined for one that runs elsewhere. */
export function applyChanges<Analyser extends Running>(
  analysers: Map<number, Analyser>,
  { run, commands, stop }: BarrierChanges,
  create: (spec: AnalyserSpec, id: number) => Analyser | undefined,
): void {
  for (const [id, spec] of run) {
    const running = analysers.get(id);
    running?.configure?.(spec.config);
    const created = running ?? create(spec, id);
    if (created) analysers.set(id, created);
  }
  for (const [id, command] of commands) analysers.get(id)?.onCommand?.(command);
  for (const id of stop) analysers.delete(id);
}
