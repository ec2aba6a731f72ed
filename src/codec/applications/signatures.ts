import type { Signature } from "./signature.ts";
import { DATABASES } from "./signatures-databases.ts";
import { DIRECTORY } from "./signatures-directory.ts";
import { FILES } from "./signatures-files.ts";
import { GREETINGS } from "./signatures-greetings.ts";
import { MANAGEMENT } from "./signatures-management.ts";
import { MEDIA } from "./signatures-media.ts";
import { MESSAGING } from "./signatures-messaging.ts";
import { NAMING } from "./signatures-naming.ts";
import { REMOTE_ACCESS } from "./signatures-remote-access.ts";
import { VPNS } from "./signatures-vpns.ts";
import { QUIC_SHORT_HEADER, WEB } from "./signatures-web.ts";

/** The first sure match wins, and the first weak one is the candidate. So the commonest lead, and the weakest end. */
export const SIGNATURES: readonly Signature[] = [
  ...WEB,
  ...NAMING,
  ...DIRECTORY,
  ...REMOTE_ACCESS,
  ...GREETINGS,
  ...DATABASES,
  ...MESSAGING,
  ...FILES,
  ...VPNS,
  ...MANAGEMENT,
  ...MEDIA,
  QUIC_SHORT_HEADER,
];
