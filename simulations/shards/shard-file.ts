// One share of a run's replicates, as a file.
import type { GeneratorName } from "../../src/random/generators.ts";
import { InputError, show, type Problem } from "../../src/study/errors.ts";
import { isRecord, type Draft } from "../../src/study/fields.ts";
import type { Study } from "../../src/study/results.ts";
import type { Table } from "../../src/table/table.ts";
import type { AnalysisTally, Tally } from "../engine/tally.ts";
import type { GridCell, Varied } from "../planning/grid.ts";

/** All that decides a run's result. */
export interface ShardedRun {
  readonly study: Draft;
  readonly replicates: number;
  readonly seed: number;
  readonly generator?: GeneratorName;
  readonly data?: Table;
  readonly grid?: { readonly vary: Varied; readonly fixedSize: boolean };
}

/** Holds `problems`, or else the sized study and its tallies. A plain simulation is a grid of one cell. */
export interface ShardCell {
  readonly inputs: GridCell["inputs"];
  readonly problems?: readonly Problem[];
  readonly study?: Study;
  readonly tallies?: readonly AnalysisTally[];
}

export interface Shard {
  /** The release that ran it. */
  readonly release: string;
  readonly run: ShardedRun;
  /** From 1 up to `of`. */
  readonly shard: number;
  readonly of: number;
  /** For a grid, the study that its result carries. */
  readonly gridStudy?: Study;
  readonly cells: readonly ShardCell[];
}

const format = "trialwright-shard";
const formatVersion = 2;

/** Format 1 called a tally's histograms `wholes`. */
function fromFormat1(shard: Shard): Shard {
  const renamed = (old: Tally): Tally => {
    const { wholes, ...tally } = old as Tally & { wholes: Tally["histograms"] };
    return { ...tally, histograms: wholes };
  };
  const cells = shard.cells.map((cell) => ({
    ...cell,
    tallies: cell.tallies?.map((both) => ({ effect: renamed(both.effect), null: renamed(both.null) })),
  }));
  return { ...shard, cells };
}

async function digest(content: unknown): Promise<string> {
  const hash = await crypto.subtle.digest("SHA-256", new TextEncoder().encode(JSON.stringify(content)));
  return Array.from(new Uint8Array(hash), (byte) => byte.toString(16).padStart(2, "0")).join("");
}

export const shardText = async (content: Shard): Promise<string> =>
  `${JSON.stringify({ format, version: formatVersion, sha256: await digest(content), content })}\n`;

export async function readShard(text: string, name: string): Promise<Shard> {
  function refuseShard(complaint: string): never {
    throw new InputError({ message: `The file ${JSON.stringify(name)} ${complaint}` });
  }
  let file: unknown;
  try {
    file = JSON.parse(text.trim());
  } catch {
    refuseShard("is truncated, or is not a shard. Run that shard again.");
  }
  if (!isRecord(file) || file.format !== format) refuseShard("is not a shard.");
  if (file.version !== 1 && file.version !== formatVersion) {
    refuseShard(
      `has the format version ${show(file.version)}, and this release reads up to ${formatVersion}. Update Trialwright.`,
    );
  }
  if (file.sha256 !== (await digest(file.content)))
    refuseShard("is damaged: its checksum does not match. Run that shard again.");
  return file.version === 1 ? fromFormat1(file.content as Shard) : (file.content as Shard);
}

/** What keeps two shards from belonging to one run, if anything does. */
export function differenceBetween(a: Pick<Shard, "release" | "run" | "of">, b: typeof a): string | undefined {
  const partsOf = ({ release, of, run }: typeof a): Draft => ({
    release,
    "number of shards": of,
    "number of replicates": run.replicates,
    seed: run.seed,
    generator: run.generator,
    study: run.study,
    grid: run.grid,
    data: run.data,
  });
  const [first, second] = [a, b].map(partsOf);
  return Object.keys(first).find((part) => JSON.stringify(first[part]) !== JSON.stringify(second[part]));
}
