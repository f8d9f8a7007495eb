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

/** Runs a script in a POSIX shell where `trialwright` is the built command, up to its first failure. */
export const shell = (script, cwd) =>
  spawnSync("sh", ["-ec", `trialwright() { "$NODE" "$CLI" "$@"; }\n${script}`], {
    cwd,
    env: { ...process.env, NODE: process.execPath, CLI: commandPath },
    encoding: "utf8",
  });

/** A folder that lasts as long as the test. */
export function scratchFolder() {
  const folder = mkdtempSync(join(tmpdir(), "trialwright-"));
  onTestFinished(() => rmSync(folder, { recursive: true, force: true }));
  return folder;
}
