/** What the command line and the config file say about sFlow. */
export interface SflowSettings {
  readonly rate?: number;
}

export const NO_SFLOW: SflowSettings = {};
