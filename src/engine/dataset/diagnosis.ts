/** Something that the probe has found out about a source, in plain words. */
export interface Diagnosis {
  readonly level: "ok" | "info" | "warning" | "error";
  /** For programs. The texts may change. */
  readonly code: string;
  readonly title: string;
  readonly advice: string;
}
