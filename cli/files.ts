import { createReadStream } from "node:fs";
import { InputError, show } from "../src/study/errors.ts";
import { parseJson } from "../src/study/json.ts";
import { decodeText } from "../src/table/decode.ts";
import { readTable, type ReadingOptions } from "../src/table/read.ts";
import { tableLimits, type Table } from "../src/table/table.ts";

const largestJson = 10_000_000;

const reasons: Readonly<Record<string, string>> = {
  ENOENT: "there is no such file",
  ENOTDIR: "there is no such file",
  EISDIR: "it is a folder",
  EACCES: "permission is denied",
};

const nameOf = (path: string): string => (path === "-" ? "Standard input" : `The file ${JSON.stringify(path)}`);

let hasReadInput = false;

/** A file's bytes, or those of standard input for "-". Stops reading at the limit. */
export async function readBytes(path: string, limit: number): Promise<Uint8Array> {
  if (path === "-" && hasReadInput)
    throw new InputError({ message: `Only one file can be ${show("-")} (standard input).` });
  hasReadInput ||= path === "-";
  const chunks: Buffer[] = [];
  let size = 0;
  try {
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

/** A study or an analysis, still unchecked. */
export async function readJson<Input>(path: string): Promise<Input> {
  return parseJson(decodeText(await readBytes(path, largestJson)).text, nameOf(path)) as Input;
}

export interface DataFlags extends ReadingOptions {
  readonly data?: string;
}

export async function readData({ data, sheet, decimal, encoding }: DataFlags): Promise<Table | undefined> {
  return data === undefined
    ? undefined
    : readTable(await readBytes(data, tableLimits.bytes), { sheet, decimal, encoding });
}
