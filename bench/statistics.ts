export function sum(values: readonly number[]): number {
  return values.reduce((total, value) => total + value, 0);
}

/** The smallest value that this fraction of all does not exceed. */
export function percentile(values: readonly number[], fraction: number): number {
  return values.toSorted((a, b) => a - b)[Math.max(Math.ceil(fraction * values.length) - 1, 0)];
}

export function median(values: readonly number[]): number {
  const sorted = values.toSorted((a, b) => a - b);
  return (sorted[(sorted.length - 1) >> 1] + sorted[sorted.length >> 1]) / 2;
}

export function withUnit(number: string | number, unit: string): string {
  return unit.startsWith("%") ? `${number}${unit}` : `${number} ${unit}`;
}

/** The median, and the range if there is one. */
export function spread(values: readonly number[], unit: string, digits = 2): string {
  const [low, middle, high] = [percentile(values, 0), median(values), percentile(values, 1)].map((value) =>
    value.toFixed(digits),
  );
  return values.length > 1 ? `${withUnit(middle, unit)} (${low} to ${high})` : withUnit(middle, unit);
}

/** Round by round, so that both sides of each ratio met the same machine. */
export function ratios(numerators: readonly number[], denominators: readonly number[]): number[] {
  return numerators.map((value, round) => value / denominators[round]);
}

/** Holds the true median with at least 95% confidence, whatever the distribution. Under six values give none. */
export function medianInterval(values: readonly number[]): [number, number] | undefined {
  const sorted = values.toSorted((a, b) => a - b);
  // How many values fall below the true median is binomial.
  let [outside, tail] = [0, 0];
  for (let chance = 0.5 ** sorted.length; tail + chance <= 0.025; outside++) {
    tail += chance;
    chance *= (sorted.length - outside) / (outside + 1);
  }
  return outside > 0 ? [sorted[outside - 1], sorted[sorted.length - outside]] : undefined;
}
