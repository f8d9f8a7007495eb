// Before any work starts, refuses to write over an input, or over a file that the command did not make.
import { existsSync, readFileSync, statSync, type BigIntStats } from "node:fs";
import { extname } from "node:path";
import type { Command } from "commander";
import { refuse } from "../src/study/errors.ts";

const largestOutput = 500_000_000;

async function isOwnWordFile(bytes: Buffer): Promise<boolean> {
  const { unzipSync } = await import("fflate");
  try {
    const [about] = Object.values(unzipSync(bytes, { filter: ({ name }) => name === "docProps/core.xml" }));
    return Buffer.from(about).includes("creator>Trialwright<");
  } catch {
    return false;
  }
}

/** How each kind of output is known. */
const kinds = {
  shard: (bytes: Buffer): boolean => bytes.subarray(0, 100).includes("trialwright-shard"),
  chart: (bytes: Buffer): boolean => /^(\x89PNG|(<\?xml[^>]*>\s*)?<svg)/.test(bytes.toString("latin1", 0, 200)),
  report: (bytes: Buffer): boolean | Promise<boolean> =>
    bytes.toString("latin1", 0, 2) === "PK"
      ? isOwnWordFile(bytes)
      : bytes.includes("trialwright report study.json") || bytes.includes("Validation of Trialwright"),
};

function statOf(path: string): BigIntStats | undefined {
  try {
    return statSync(path === "-" ? "/dev/stdin" : path, { bigint: true });
  } catch {
    return undefined;
  }
}

/** The files that --chart may write: chart.svg, and then chart-2.svg and so on. */
function chartFiles(path: string): string[] {
  const files = [path];
  const next = (): string => `${path.slice(0, -extname(path).length)}-${files.length + 1}${extname(path)}`;
  while (existsSync(next())) files.push(next());
  return files;
}

async function checkOutputs(command: Command): Promise<void> {
  const { output, chart, shard, force, ...others } = command.opts<Record<string, string | undefined>>();
  const inputs = [...command.args, ...Object.values(others)].map((word) => statOf(String(word)));
  const outputs = [
    ...(output === undefined
      ? []
      : [{ flag: "output", path: output, kind: shard === undefined ? "report" : "shard" } as const]),
    ...(chart === undefined ? [] : chartFiles(chart)).map((path) => ({ flag: "chart", path, kind: "chart" }) as const),
  ];
  for (const { flag, path, kind } of outputs) {
    const found = statOf(path);
    if (!found?.isFile() || found.size === 0n) continue;
    const replaces = `--${flag} would replace ${JSON.stringify(path)}`;
    if (inputs.some((input) => input?.ino === found.ino && input.dev === found.dev))
      refuse(flag, `${replaces}, which this command reads. Write to another file.`);
    if (!force && !(found.size <= largestOutput && (await kinds[kind](readFileSync(path)))))
      refuse(flag, `${replaces}, which is not a ${kind} of Trialwright's. Write to another file, or add --force.`);
  }
}

/** Gives --force to every command that writes a file. */
export function guardOutputs(program: Command): void {
  for (const command of program.commands) {
    if (!command.options.some(({ long }) => long === "--output" || long === "--chart")) continue;
    command
      .option("--force", "replace a file that is not this kind of output")
      .hook("preAction", () => checkOutputs(command));
  }
}
