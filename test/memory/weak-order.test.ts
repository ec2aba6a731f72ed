// x86 never reorders stores, so these tests check which stores are atomic when the code believes that it runs on ARM.
import { expect, onTestFinished, test, vi } from "vitest";

async function onArm(load) {
  const { arch } = process;
  Object.defineProperty(process, "arch", { value: "arm64" });
  vi.resetModules();
  try {
    return await load();
  } finally {
    Object.defineProperty(process, "arch", { value: arch });
    vi.resetModules();
  }
}

/** A copy of `buffer` that gets only the atomic stores. `onStore` is called before and after each. */
function atomicCopy(buffer, onStore) {
  const copy = new SharedArrayBuffer(buffer.byteLength);
  for (const name of ["store", "add", "exchange"]) {
    const real = Atomics[name];
    const spy = vi.spyOn(Atomics, name).mockImplementation((array, at, value) => {
      if (array.buffer !== buffer) return real(array, at, value);
      onStore();
      real(new array.constructor(copy), at, value);
      const result = real(array, at, value);
      onStore();
      return result;
    });
    onTestFinished(() => spy.mockRestore());
  }
  return copy;
}

test("a row counter's high part changes only by atomic stores, after its low word", async () => {
  const { numberTable } = await onArm(() => import("./tables.ts"));
  const table = numberTable(1);
  const step = 2 ** 31 - 1;
  const [readings, expected] = [[], []];
  let sum = 0n;
  const copy = atomicCopy(table.shared.highWords, () => {
    readings.push(table.contents().get(7));
    expected.push(sum);
  });
  for (let i = 0; i < 9; i++) {
    sum += BigInt(step);
    table.count(7, step);
  }
  expect(readings).toHaveLength(2 * Number(sum >> 31n));
  expect(readings).toEqual(expected);
  expect(new Uint8Array(copy)).toEqual(new Uint8Array(table.shared.highWords));
});

test("totals change only by atomic stores, and are whole at each", async () => {
  const { Totals } = await onArm(() => import("../../src/memory/totals.ts"));
  const totals = new Totals(Totals.allocate(2));
  const differences = new Set();
  const copy = atomicCopy(totals.buffer, () => differences.add(totals.read().reduce((a, b) => a - b)));
  for (let i = 0; i < 3; i++) totals.add(Float64Array.of(2 ** 32, 2 ** 32), 0);
  expect(differences).toEqual(new Set([0n]));
  expect(new Totals(copy).read()).toEqual(BigUint64Array.of(3n << 32n, 3n << 32n));
});
