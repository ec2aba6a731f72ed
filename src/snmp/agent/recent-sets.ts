import type { Clock } from "../../clock/clock.ts";

/** Longer than managers keep retrying, by their defaults. */
const KEEP_MS = 30_000;
const MAX_KEPT = 256;

/**
 * Answers a retransmitted SET from a cache: running it twice could, for example, refuse to create the row that it has
 * just made.
 */
export class RecentSets<Answer> {
  /** Oldest first. */
  private readonly answers = new Map<string, { answer: Answer; expiresAt: number }>();

  constructor(private readonly clock: Clock) {}

  /** A retransmission has the same `origin` (port, credentials and request ID) and the same varbinds. */
  answerOnce(origin: string, varbinds: Uint8Array, answer: () => Answer): Answer {
    const now = this.clock.now();
    for (const [key, { expiresAt }] of this.answers) {
      if (expiresAt > now && this.answers.size <= MAX_KEPT) break;
      this.answers.delete(key);
    }
    const key = `${origin} ${Buffer.from(varbinds).toString("latin1")}`;
    const entry = this.answers.get(key) ?? { answer: answer(), expiresAt: now + KEEP_MS };
    this.answers.set(key, entry);
    return entry.answer;
  }
}
