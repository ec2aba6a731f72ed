import type { Clock } from "../../clock/clock.ts";
import { unpredictableOctets } from "../../unpredictable.ts";
import { INTEGER32_MAX } from "../smi/syntax.ts";
import type { LocalKeys, UserKeys } from "./keys.ts";

/** An engine's ID, boots count and time. */
export interface EngineTime {
  readonly id: Uint8Array;
  readonly boots: number;
  /** Seconds since the last of its boots. */
  readonly time: number;
}

/** Enterprise 8072, under which our own objects are too, and the format "octets" (RFC 3411, SnmpEngineID). */
const ID_PREFIX = Uint8Array.of(0x80, 0x00, 0x1f, 0x88, 5);
const TIME_WINDOW_SECONDS = 150;

export function randomEngineId(): Uint8Array {
  return Buffer.concat([ID_PREFIX, unpredictableOctets(12)]);
}

/** The probe as an SNMPv3 engine. No two runs may have both the same ID and the same boots count. */
export class Engine {
  private readonly startedAt: number;
  private readonly keys = new Map<UserKeys, LocalKeys>();

  constructor(
    private readonly clock: Clock,
    readonly id: Uint8Array,
    readonly boots: number,
  ) {
    this.startedAt = clock.now();
  }

  now(): EngineTime {
    return { id: this.id, boots: this.boots, time: Math.floor((this.clock.now() - this.startedAt) / 1000) };
  }

  hasId(id: Uint8Array): boolean {
    return Buffer.compare(id, this.id) === 0;
  }

  /** RFC 3414, section 3.2, step 7a. */
  isTimely({ boots, time }: EngineTime): boolean {
    return boots === this.boots && boots < INTEGER32_MAX && Math.abs(time - this.now().time) <= TIME_WINDOW_SECONDS;
  }

  keysOf(user: UserKeys): LocalKeys {
    const keys = this.keys.get(user) ?? user.at(this.id);
    this.keys.set(user, keys);
    return keys;
  }
}
