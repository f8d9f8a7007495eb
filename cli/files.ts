import { createReadStream } from "node:fs";
import { mkdir, open, readFile, rename, rm, stat, writeFile } from "node:fs/promises";
import { dirname } from "node:path";
import { randomUUID } from "node:crypto";
import { parentPort } from "node:worker_threads";
import { InputError, refuse, show } from "../src/study/errors.ts";
import { parseJson } from "../src/study/json.ts";
import { fromLink, isLink } from "../src/study/link.ts";
import { decodeText } from "../src/table/decode.ts";
import { readTable, type ReadTableOptions } from "../src/table/read.ts";
import { tableLimits, type Table } from "../src/table/table.ts";

const largestJson = 10_000_000;

const reasons: Readonly<Record<string, string>> = {
  ENOENT: "there is no such file",
  ENOTDIR: "there is no such file",
  EISDIR: "it is a folder",
  ENOSPC: "the disk is full",
  EACCES: "permission is denied",
};

const nameOf = (path: string): string => (path === "-" ? "Standard input" : `The file ${JSON.stringify(path)}`);

let hasReadInput = false;

/** A file's bytes, or those of standard input for "-". Stops reading at the limit. */
export async function readBytes(path: string, limit: number): Promise<Uint8Array> {
  if (path === "-" && hasReadInput)
    throw new InputError({ message: `Only one file can be ${show("-")} (standard input).` });
  hasReadInput ||= path === "-";
  if (path === "-") parentPort?.postMessage("input");
  const chunks: Buffer[] = [];
  let size = 0;
  try {
    // A file of known size is read in one piece, so that it is never held twice.
    const known = path === "-" ? undefined : await stat(path);
    if (known?.isFile() && known.size <= limit) return await readFile(path);
    for await (const chunk of path === "-" ? process.stdin : createReadStream(path)) {
      chunks.push(chunk as Buffer);
      if ((size += (chunk as Buffer).length) > limit) break;
    }
  } catch (error) {
    const { code = "", message } = error as NodeJS.ErrnoException;
    throw new InputError({ message: `${nameOf(path)} cannot be read: ${reasons[code] ?? message}.` });
  }
  if (size > limit) throw new InputError({ message: `${nameOf(path)} is larger than the limit of ${limit / 1e6} MB.` });
  return Buffer.concat(chunks);
}

/** A study or an analysis, still unchecked. A share link stands for the study in it, and nothing is fetched. */
export async function readJson<Input>(path: string): Promise<Input> {
  if (isLink(path)) return fromLink(path) as Input;
  return parseJson(decodeText(await readBytes(path, largestJson)).text, nameOf(path)) as Input;
}

/** Writes under another name and then renames, so that a killed run never leaves half a file. */
export async function writeWhole(path: string, content: string | Uint8Array): Promise<void> {
  const temporary = `${path}.${randomUUID().slice(0, 8)}.part`;
  try {
    // Renaming would replace a device or a pipe, such as /dev/stdout.
    if ((await stat(path).catch(() => undefined))?.isFile() === false) return await writeFile(path, content);
    await mkdir(dirname(path), { recursive: true });
    const file = await open(temporary, "wx");
    await file
      .writeFile(content)
      .then(() => file.sync())
      .finally(() => file.close());
    await rename(temporary, path);
  } catch (error) {
    await rm(temporary, { force: true }).catch(() => undefined);
    const { code = "", message } = error as NodeJS.ErrnoException;
    throw new InputError({ message: `${nameOf(path)} cannot be written: ${reasons[code] ?? message}.` });
  }
}

export interface DataFlags extends ReadTableOptions {
  readonly data?: string;
}

export async function readData({ data, sheet, decimal, encoding, missing }: DataFlags): Promise<Table | undefined> {
  const options = { sheet, decimal, encoding, missing };
  if (data !== undefined) return readTable(await readBytes(data, tableLimits.bytes), options);
  const [stray] = Object.entries(options).find(([, value]) => value !== undefined) ?? [];
  return stray === undefined ? undefined : refuse(stray, `--${stray} applies only with --data.`);
}
