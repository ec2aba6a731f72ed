import type { Medium } from "../../capture/link-types.ts";

/** Fast Ethernet, and OC-3. */
export const DEMO_SPEEDS: Readonly<Record<Medium, number>> = { ethernet: 100e6, atm: 155.52e6 };
