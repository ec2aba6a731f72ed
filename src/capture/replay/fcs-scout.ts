// Judges each interface of a file by its own first frames, before any of them is counted.
import { setImmediate as nextTurn } from "node:timers/promises";
import type { FcsPolicy } from "../fcs.ts";
import type { ByteRange } from "../file/byte-source.ts";
import { CaptureInput } from "../file/capture-input.ts";
import { CaptureParser } from "../file/capture-parser.ts";
import { FormatError, sectionOf } from "../file/format.ts";
import { Frame } from "../frame.ts";

export class FcsScout {
  /** By Frame.interfaceId. Those of sections that have been counted are dropped. */
  private readonly policies = new Map<number, FcsPolicy>();
  private readonly frame = new Frame();
  private countedSection = 0;
  /** A second reading of a regular file. It goes only as far as the votes need, and only once. */
  private ahead: { readonly parser: CaptureParser; readonly input: CaptureInput } | undefined;
  /** The sections before this one have no more votes to give. */
  private scoutedSection = 0;

  constructor(private readonly model: FcsPolicy) {}

  /** Of an interface whose frame is about to be counted. */
  policyOf(interfaceId: number): FcsPolicy {
    const section = sectionOf(interfaceId);
    if (section > this.countedSection) {
      this.countedSection = section;
      for (const id of this.policies.keys()) if (sectionOf(id) < section) this.policies.delete(id);
    }
    return this.findOrAdd(interfaceId);
  }

  isSettled(interfaceId: number): boolean {
    return !this.findOrAdd(interfaceId).isUndecided || sectionOf(interfaceId) < this.scoutedSection;
  }

  /** For a pipe: `first` votes, and so does all that has arrived after it, which `rest` parses. */
  voteOnArrived(first: Frame, rest: CaptureParser): void {
    this.vote(first);
    try {
      while (rest.next(this.frame)) this.vote(this.frame);
    } catch (error) {
      ignoreDamage(error);
    }
  }

  /** For a regular file: reads on until the interface is settled. */
  async readAhead(path: string, range: ByteRange | undefined, interfaceId: number): Promise<void> {
    if (!this.ahead) {
      const parser = new CaptureParser("ethernet");
      this.ahead = { parser, input: new CaptureInput(path, false, parser.input, range) };
    }
    const { parser, input } = this.ahead;
    try {
      while (!this.voteUntilSettled(parser, interfaceId)) {
        if ((await input.fill()) === 0) this.scoutedSection = Number.POSITIVE_INFINITY;
        // Frames that are cut short do not vote, so this can take as long as the counting. The worker must stay alive.
        await nextTurn();
      }
    } catch (error) {
      ignoreDamage(error);
      this.scoutedSection = Number.POSITIVE_INFINITY;
    }
  }

  close(): void {
    this.ahead?.input.close();
  }

  private voteUntilSettled(parser: CaptureParser, interfaceId: number): boolean {
    const { frame } = this;
    while (!this.isSettled(interfaceId)) {
      if (!parser.next(frame)) return false;
      this.scoutedSection = sectionOf(frame.interfaceId);
      this.vote(frame);
    }
    return true;
  }

  private vote(frame: Frame): void {
    const policy = this.findOrAdd(frame.interfaceId);
    if (policy.isUndecided) policy.vote(frame);
  }

  private findOrAdd(interfaceId: number): FcsPolicy {
    let policy = this.policies.get(interfaceId);
    if (!policy) {
      policy = this.model.forInterface();
      this.policies.set(interfaceId, policy);
    }
    return policy;
  }
}

/** The counting meets the same damage later, after the frames before it, and reports it. */
export function ignoreDamage(error: unknown): void {
  if (!(error instanceof FormatError)) throw error;
}
