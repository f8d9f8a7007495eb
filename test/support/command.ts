import { spawnSync } from "node:child_process";
import { mkdtempSync, rmSync } from "node:fs";
import { tmpdir } from "node:os";
import { join, resolve } from "node:path";
import { onTestFinished } from "vitest";

export const commandPath = resolve("dist/library/cli.js");

/** Runs the built command. An object is given on standard input as JSON. */
export function trialwright(args, input = "", options = {}) {
  const text = typeof input === "string" ? input : JSON.stringify(input);
  return spawnSync(process.execPath, [commandPath, ...args], {
    input: text,
    encoding: "utf8",
    maxBuffer: 1 << 28,
    ...options,
  });
}

/** A folder that lasts as long as the test. */
export function scratchFolder() {
  const folder = mkdtempSync(join(tmpdir(), "trialwright-"));
  onTestFinished(() => rmSync(folder, { recursive: true, force: true }));
  return folder;
}
