import { createHash, timingSafeEqual } from "node:crypto";

export type AccessLevel = "read" | "write";

export interface Community {
  readonly name: string;
  readonly access: AccessLevel;
}

function digest(name: string | Uint8Array): Buffer {
  return createHash("sha256").update(name).digest();
}

/** The credentials of SNMPv1 and SNMPv2c. How long a check takes tells nothing about them. */
export class Communities {
  private readonly known: readonly { digest: Buffer; access: AccessLevel }[];

  constructor(communities: readonly Community[]) {
    this.known = communities.map(({ name, access }) => ({ digest: digest(name), access }));
  }

  /** A name that is listed twice gets the greater access. */
  accessOf(name: Uint8Array): AccessLevel | undefined {
    const given = digest(name);
    const levels = this.known.filter((known) => timingSafeEqual(known.digest, given)).map(({ access }) => access);
    return levels.includes("write") ? "write" : levels.at(0);
  }
}
