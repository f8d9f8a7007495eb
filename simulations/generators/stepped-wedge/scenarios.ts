// The simulation scenarios of Chen and Li: six equal sequences over seven periods, with effects that vary by person.
import { scenarioSequences } from "../../../calculators/stepped-wedge/checks.ts";
import { allocateGrid, type CellGrid } from "../../../src/estimators/stepped-wedge/data.ts";
import type { Estimand } from "../../../src/estimators/stepped-wedge/keys.ts";
import type { Stream } from "../../../src/random/stream.ts";
import type { Table } from "../../../src/table/table.ts";
import type { Hypothesis } from "../../../src/trial/stage.ts";
import { checkTrialSize } from "../../../src/trial/sizes.ts";
import { Rows } from "./rows.ts";
import type { GridSource } from "./shortcut.ts";

const periods = scenarioSequences + 1;
const meanRowsPerCluster = 700;

export class ScenarioTrials implements GridSource {
  readonly covariates = ["x1", "x2"] as const;
  readonly hasRows = true;
  /** The finite-population estimands of the trial that was drawn last. */
  readonly estimands: Record<Estimand, number> = { individual: 0, period: 0, cell: 0 };
  private readonly rows = new Rows(this.covariates);
  private readonly grid: CellGrid;
  private readonly sequences: Int32Array;
  private readonly sizes: Int32Array;
  /** The sum of the people's effects in each cell. */
  private readonly gains: Float64Array;
  private readonly x2: Float64Array;

  constructor(
    private readonly scenario: string,
    clusters: number,
  ) {
    checkTrialSize("clusters", "rows", clusters * meanRowsPerCluster);
    this.grid = allocateGrid(
      clusters,
      Float64Array.from({ length: periods }, (_, period) => period),
      3,
    );
    this.sequences = new Int32Array(clusters);
    this.sizes = new Int32Array(clusters * periods);
    this.gains = new Float64Array(clusters * periods);
    this.x2 = new Float64Array(clusters * periods * (90 + 2.5 * periods ** 2 + 0.5));
  }

  draw(stream: Stream, hypothesis: Hypothesis): CellGrid {
    const { scenario, grid, rows, sequences, sizes, gains, x2 } = this;
    for (let cluster = 0; cluster < grid.clusters; cluster++) sequences[cluster] = cluster % scenarioSequences;
    stream.shuffle(sequences);
    const { centres, total } = this.drawCovariates(stream);
    const [isSkewed, hasCellEffects, isGrowing] = ["4", "3", "2"].map((name) => scenario === `chen-li-${name}`);
    rows.count = 0;
    for (let cluster = 0, at = 0; cluster < grid.clusters; cluster++) {
      const level = Math.sqrt(hasCellEffects ? 0.05 : 0.1) * (isSkewed ? stream.exponential() - 1 : stream.normal());
      const departure = hasCellEffects ? Math.sqrt(0.1) * stream.normal() : 0;
      for (let period = 0; period < periods; period++, at++) {
        const x1 = Number(stream.chance(0.5));
        const base = (period + 1) / periods + x1 + level + (hasCellEffects ? Math.sqrt(0.05) * stream.normal() : 0);
        const bySize = scenario === "chen-li-1" ? 0 : (2 * sizes[at] * grid.clusters) / total;
        const cellGain = bySize + departure + 0.5 * x1 * (isGrowing ? period + 1 : 1);
        const cubicShare = isGrowing ? (period + 1) / periods : 1;
        grid.treatment[at] = Number(period > sequences[cluster]);
        const applied = hypothesis === "effect" ? grid.treatment[at] : 0;
        let gained = 0;
        for (let person = 0; person < sizes[at]; person++) {
          const deviation = x2[rows.count] - centres[period];
          const gain = cellGain + cubicShare * deviation * deviation * deviation;
          const error = isSkewed ? stream.poisson(0.9) - 0.9 : Math.sqrt(0.9) * stream.normal();
          gained += gain;
          rows.add(at, rows.count, base + deviation * deviation + error + applied * gain, x1, x2[rows.count]);
        }
        gains[at] = gained;
      }
    }
    this.findEstimands();
    return rows.summarise(grid);
  }

  table(): Table {
    return this.rows.table(this.grid, this.sequences);
  }

  /** Draws the sizes and x2, and gives x2's plain mean in each period and the number of rows. */
  private drawCovariates(stream: Stream): { centres: Float64Array; total: number } {
    const { sizes, x2 } = this;
    const { clusters } = this.grid;
    const [sums, counts] = [new Float64Array(periods), new Float64Array(periods)];
    let total = 0;
    for (let cluster = 0, at = 0; cluster < clusters; cluster++) {
      for (let period = 0; period < periods; period++, at++) {
        counts[period] += sizes[at] = Math.round(10 + 80 * stream.uniform() + 2.5 * (period + 1) ** 2);
        for (let person = 0; person < sizes[at]; person++)
          sums[period] += x2[total++] = (cluster + 1) / clusters + 2 * stream.uniform() - 1;
      }
    }
    return { centres: sums.map((sum, period) => sum / counts[period]), total };
  }

  private findEstimands(): void {
    const { sizes, gains, estimands } = this;
    const rollout = periods - 2;
    let [gained, people] = [0, 0];
    estimands.period = estimands.cell = 0;
    for (let period = 1; period <= rollout; period++) {
      let [periodGain, periodSize] = [0, 0];
      for (let at = period; at < sizes.length; at += periods) {
        periodGain += gains[at];
        periodSize += sizes[at];
        estimands.cell += gains[at] / sizes[at] / (rollout * this.grid.clusters);
      }
      estimands.period += periodGain / periodSize / rollout;
      gained += periodGain;
      people += periodSize;
    }
    estimands.individual = gained / people;
  }
}
