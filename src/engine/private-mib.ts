/** In net-snmp's arc for local use, since the project has no enterprise number. */
export const ROOT = "1.3.6.1.4.1.8072.9999.9999.16";
export const PROBE_OBJECTS = `${ROOT}.1`;
export const PRODUCT_OID = `${ROOT}.2`;
