import { missing } from "./needs.ts";

export default function announceSkips() {
  const absent = missing();
  if (absent.length === 0) return;
  if (process.env.CI) throw new Error(`CI may skip no test, and lacks: ${absent.join("; ")}`);
  console.warn(`Tests will be skipped for lack of: ${absent.join("; ")}`);
}
