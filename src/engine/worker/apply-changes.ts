import type { AnalyserSpec, BarrierChanges } from "../messages.ts";

interface Running {
  configure?(config: unknown): void;
  onCommand?(command: unknown): void;
}

/**
 * Applies a barrier's changes to a thread's analysers, which are keyed by id. `create` returns undefined for an
 * analyser that runs in another thread.
 */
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
