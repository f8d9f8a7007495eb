import { readFileSync } from "node:fs";
import { Session } from "node:inspector/promises";
import { timeOf } from "./timing.ts";

const kernels = [...readFileSync("src/numerics/columns/kernels.wat", "utf8").matchAll(/\(export "(\w+)"/g)];

/** The profiler knows a kernel only by its number, and the bundler numbers names that clash. */
const nameOf = (listed: string): string =>
  listed.replace(/^wasm-function\[(\d+)\]$/, (_, at: string) => kernels[Number(at)][1]).replace(/\$\d+$/, "") ||
  "closures";

/** The functions in which an action spends the most time, with their shares. Inlined callees count to their caller. */
export async function profileOf(action: (call: number) => unknown): Promise<string> {
  const session = new Session();
  session.connect();
  await session.post("Profiler.enable");
  await session.post("Profiler.start");
  timeOf(action, 100);
  const { profile } = await session.post("Profiler.stop");
  session.disconnect();
  const shares = new Map<string, number>();
  for (const { callFrame, hitCount = 0 } of profile.nodes) {
    const name = nameOf(callFrame.functionName);
    shares.set(name, (shares.get(name) ?? 0) + hitCount / (profile.samples?.length ?? 1));
  }
  const leaders = [...shares].sort(([, a], [, b]) => b - a).slice(0, 3);
  return leaders.map(([name, share]) => `${name} ${Math.round(100 * share)}%`).join(", ");
}
