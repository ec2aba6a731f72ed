/** The file that the systemd unit runs. */
export const SERVICE_CONFIG = "/etc/rmon-probe/config.yaml";
/** The state folder that the unit gives the probe. */
export const SERVICE_STATE = "/var/lib/rmon-probe";
