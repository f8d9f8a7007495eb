import type { StudyInput } from "../calculators/core/calculate.ts";
import type { Table } from "../src/table/table.ts";

/** One replicate, generated and then fitted by the study's first analysis, beside what a statistician would otherwise run. */
export interface ReplicateCase {
  readonly name: string;
  readonly study: StudyInput;
  /** Draws every row through the stages, where the engine would take the design's shortcut. */
  readonly byRows?: boolean;
  readonly data?: () => Table;
  /** `bench/r/<script>.R` defines `generate()`, and `fit(data)`, which gives the estimate. `uses` names the package. */
  readonly r?: { readonly script: string; readonly uses: string };
  /** Where Debian's R has no package for the model: a plain implementation, timed on generated rows. */
  readonly baseline?: { readonly uses: string; fit(table: Table): number };
  /** Our figure that the rival's is compared with. The default is the estimate of `effect`. */
  readonly estimate?: (table: Table) => number;
  /** How far the two may differ, relative to 1 + |estimate|. The default is 1e-5. */
  readonly tolerance?: number;
  /** The least ratio of the rival's time to ours that is aimed for. */
  readonly target?: number;
}

/** Any other measurement, as lines of text. */
export interface FigureCase {
  readonly name: string;
  measure(): Promise<readonly string[]> | readonly string[];
}

/** A list of these is the default export of `bench/cases/<family>.bench.ts`. */
export type BenchCase = ReplicateCase | FigureCase;
