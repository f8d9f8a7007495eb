import { spawn } from "node:child_process";
import { once } from "node:events";
import { expect, test } from "vitest";
import { commandPath } from "../support/command.ts";

test("work that counts no steps still shows that it goes on, and Ctrl-C ends it in mid-trial", async () => {
  const child = spawn(process.execPath, [commandPath, "simulate", "-", "--workers", "1"]);
  child.stdin.end(
    JSON.stringify({
      design: "win-statistics",
      n: 200000,
      endpoints: [
        { name: "death", type: "survival", terminal: true, controlRate: 0.1, hazardRatio: 0.98 },
        { name: "hosp", type: "count", controlRate: 1, treatedRate: 0.98 },
      ],
    }),
  );
  expect(String((await once(child.stderr, "data"))[0])).toMatch(/^Working, \d+ s so far/);
  child.kill("SIGINT");
  expect((await once(child, "close"))[0]).toBe(130);
});
