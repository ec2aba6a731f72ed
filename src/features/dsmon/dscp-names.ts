// The names in IANA's registry of Differentiated Services codepoints.

/** RFC 8622, RFC 5865 and RFC 3246. */
const SINGLE_NAMES: Readonly<Partial<Record<number, string>>> = { 1: "LE", 44: "VOICE-ADMIT", 46: "EF" };

/** Class selectors (RFC 2474) and Assured Forwarding (RFC 2597) are named after their bits. Empty if it has no name. */
export function dscpName(dscp: number): string {
  const [serviceClass, low] = [dscp >> 3, dscp & 7];
  if (low === 0) return `CS${serviceClass}`;
  if (serviceClass >= 1 && serviceClass <= 4 && low % 2 === 0) return `AF${serviceClass}${low / 2}`;
  return SINGLE_NAMES[dscp] ?? "";
}
