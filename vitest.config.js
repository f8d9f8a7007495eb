import { defineConfig } from "vitest/config";
import { assemble } from "./scripts/assemble.js";
import { workerSource } from "./scripts/worker-source.js";

export default defineConfig(({ mode }) => ({
  plugins: [assemble(), workerSource()],
  test: {
    include: [mode === "slurm" ? "test/**/*.slurm.ts" : "test/**/*.test.ts"],
    maxWorkers: 2,
    reporters: ["dot"],
    // These only end a hang. Speed is measured by the benchmark.
    testTimeout: 180_000,
    hookTimeout: 300_000,
    expect: { requireAssertions: true, poll: { timeout: 60_000 } },
    // The source keeps no state between calls, so files can share their imports.
    isolate: false,
  },
}));
