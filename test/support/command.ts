import { spawnSync } from "node:child_process";
import { mkdtempSync, rmSync, writeFileSync } from "node:fs";
import { tmpdir } from "node:os";
import { join, resolve } from "node:path";
import { expect, onTestFinished } from "vitest";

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

/** Runs one line of the manual, split into words as a POSIX shell would split it, though Windows has none. */
export function shell(line, cwd) {
  const [command, target] = line.replaceAll("\\\n", " ").split(/ > (?=[\w.-]+$)/);
  const [name, ...args] = command
    .match(/(?:'[^']*'|\\.|[^\s'\\])+/g)
    .map((word) =>
      word.replace(
        /'([^']*)'|\\(.)|["$`;&|<>()*?]/g,
        (special, quoted, escaped) =>
          quoted ?? escaped ?? expect.unreachable(`A shell would act on ${special} in ${line}`),
      ),
    );
  expect(name).toBe("trialwright");
  const run = trialwright(args, "", { cwd });
  if (target) writeFileSync(join(cwd, target), run.stdout);
  return run;
}

/** A folder that lasts as long as the test. */
export function scratchFolder() {
  const folder = mkdtempSync(join(tmpdir(), "trialwright-"));
  onTestFinished(() => rmSync(folder, { recursive: true, force: true }));
  return folder;
}
