const SPELLINGS = /^(?:(?:[\da-f]{2}[:-]?){5}[\da-f]{2}|(?:[\da-f]{4}[.-]){2}[\da-f]{4})$/i;

/**
 * The twelve digits of a MAC address that is spelled as 00:00:5e:00:53:01, 00-00-5e-00-53-01, 0000.5e00.5301 or bare.
 * Undefined for other text. No IP address is spelled so.
 */
export function macDigits(text: string): string | undefined {
  return SPELLINGS.test(text) ? text.replace(/[:.-]/g, "") : undefined;
}
