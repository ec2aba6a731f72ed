import type { Attribute, Judge, Seen } from "../ppp/checks.ts";
import type { Contract } from "./contracts.ts";
import type { Deadline, Deadlines } from "./deadlines.ts";

/** A rate finding is cleared once the circuit has conformed for this long. */
const CALM_MS = 10_000;

/** What one direction has shown of a contract. */
interface Usage {
  isReached: boolean;
  /** While the rate counts as exceeded: when that ends. */
  calm: Deadline | undefined;
}

const unused = (): Usage => ({ isReached: false, calm: undefined });

/** Staying below a rate does not show that there is a limit. */
function seenIn({ isReached, calm }: Usage): Seen | undefined {
  return calm ? { observed: "more", agrees: false } : isReached ? { observed: "no more", agrees: true } : undefined;
}

/** A circuit's contracts, and what its cells have shown of them in each direction. */
export class RateAudit {
  contracts: readonly Contract[] = [];
  private readonly usages = new Map<Attribute, readonly Usage[]>();

  constructor(
    private readonly deadlines: Deadlines,
    private readonly onCalm: (time: number) => void,
  ) {}

  /** What was seen of an unchanged contract stays. */
  adopt(contracts: readonly Contract[]): void {
    for (const { attribute, kbps } of this.contracts) {
      if (contracts.some((each) => each.attribute === attribute && each.kbps === kbps)) continue;
      for (const { calm } of this.usages.get(attribute) ?? []) calm?.cancel();
      this.usages.delete(attribute);
    }
    this.contracts = contracts;
  }

  /** `index` is that of the contract. */
  onRate(index: number, direction: number, isExceeded: boolean, time: number): void {
    const contract = this.contracts.at(index);
    if (!contract) return;
    const usages = this.usages.get(contract.attribute) ?? [unused(), unused()];
    this.usages.set(contract.attribute, usages);
    const usage = usages[direction];
    usage.isReached = true;
    if (!isExceeded) return;
    usage.calm?.cancel();
    usage.calm = this.deadlines.at(time + CALM_MS, () => {
      usage.calm = undefined;
      this.onCalm(time + CALM_MS);
    });
  }

  /** `side` is the direction in which the concentrator sends. If that is a guess, the other one must say the same. */
  compare(judge: Judge, side: number, isGuess: boolean): void {
    for (const { attribute, kbps, isInput } of this.contracts) {
      const both = this.usages.get(attribute)?.map(seenIn);
      const seen = both?.[side ^ Number(isInput)];
      judge(attribute, `at most ${kbps} kbit/s`, isGuess && both?.[0]?.agrees !== both?.[1]?.agrees ? undefined : seen);
    }
  }
}
