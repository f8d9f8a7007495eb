// The memory that column arithmetic works in, with the fastest kernels that may run here.
import binary from "./kernels.wat";
import { constants, plainKernels, type Kernels } from "./plain-kernels.ts";

export interface Workspace {
  readonly cells: Float64Array;
  /** That of `cells`, which is slow to ask them for. */
  readonly buffer: ArrayBufferLike;
  readonly kernels: Kernels;
}

/** The cells before this one hold the kernels' constants. */
export const firstFreeCell = 32;

const cellsPerPage = 8192;

let compiled: WebAssembly.Module | null | undefined;

/** Undefined where a page's security policy, an old engine or a limit on address space forbids it. */
export function simdWorkspace(size: number): Workspace | undefined {
  if (compiled === null) return undefined;
  try {
    compiled ??= new WebAssembly.Module(binary);
    // It never grows: detaching one buffer makes V8 check every typed array in the program from then on.
    const memory = new WebAssembly.Memory({ initial: Math.ceil(size / cellsPerPage) });
    const cells = new Float64Array(memory.buffer);
    cells.set(constants.flatMap((value) => [value, value]));
    return {
      cells,
      buffer: cells.buffer,
      kernels: new WebAssembly.Instance(compiled, { store: { memory } }).exports as unknown as Kernels,
    };
  } catch {
    compiled = null;
    return undefined;
  }
}

export function plainWorkspace(size: number): Workspace {
  const cells = new Float64Array(size);
  return { cells, buffer: cells.buffer, kernels: plainKernels(cells) };
}

const usualSize = 2 ** 19;
let usual: Workspace | undefined;
let large: WeakRef<Workspace> | undefined;

/** A workspace of at least this many cells. One of over 4 MB is given back once it falls out of use. */
export function workspaceFor(size: number): Workspace {
  if (size <= usualSize) return (usual ??= simdWorkspace(usualSize) ?? plainWorkspace(usualSize));
  const kept = large?.deref();
  if (kept && kept.cells.length >= size) return kept;
  const made = simdWorkspace(size) ?? plainWorkspace(size);
  large = new WeakRef(made);
  return made;
}
