// The usual stepped wedge, drawn straight into its grid: as its cells' summaries where those say everything, and otherwise person by person.
import type { Wedge } from "../../../calculators/stepped-wedge/inputs.ts";
import { clusterCount, measurementCount, type Group } from "../../../calculators/stepped-wedge/plan.ts";
import { allocateGrid, type CellGrid } from "../../../src/estimators/stepped-wedge/data.ts";
import type { Stream } from "../../../src/random/stream.ts";
import { ensured } from "../../../src/study/validate.ts";
import type { Table } from "../../../src/table/table.ts";
import { drawOutcomes } from "../shared/normal-rows.ts";
import type { Hypothesis } from "../../../src/trial/stage.ts";
import { checkTrialSize, drawClusterSize, drawCompleters } from "../../../src/trial/sizes.ts";
import type { Covariate, OutcomeModel } from "./outcomes.ts";
import { keepsPlace, stayingShare, type WedgeTrial } from "./stages.ts";
import { Rows } from "./rows.ts";

/** Draws trials into buffers of its own. The grid has every generated covariate, and `people` if rows were drawn. */
export interface GridSource {
  readonly covariates: readonly Covariate[];
  readonly hasRows: boolean;
  /** Whether the grid has only each cell's total, and no sum of squares about its mean. */
  readonly lacksScatter?: boolean;
  draw(stream: Stream, hypothesis: Hypothesis): CellGrid;
  /** The rows of the trial that was drawn last. */
  table(stream: () => Stream): Table;
}

/** Given their total, Poisson counts are multinomial. */
function shareEvents(stream: Stream, counts: Float64Array, events: number): void {
  for (let person = 0, left = events; person < counts.length; person++)
    left -= counts[person] = stream.binomial(left, 1 / (counts.length - person));
}

export class PlannedTrials implements GridSource {
  readonly covariates: readonly Covariate[];
  readonly hasRows: boolean;
  readonly lacksScatter: boolean;
  /** The largest gap between a correlation asked for and the one generated. */
  readonly shortfall: number;
  private readonly study: Wedge;
  private readonly groups: readonly Group[];
  private readonly models: WedgeTrial["models"];
  private readonly grid: CellGrid;
  private readonly rows: Rows;
  private readonly sequences: number[];
  private people = 0;
  private traits = new Float64Array(0);
  private ids = new Int32Array(0);

  constructor({ study, groups, covariates, models }: WedgeTrial) {
    const clusters = clusterCount(study);
    this.study = study;
    this.groups = groups;
    this.covariates = covariates;
    this.models = models;
    this.hasRows = study.sampling !== "cross-sectional" || !this.models.effect[0].cellMean;
    this.lacksScatter = !this.hasRows && study.outcome === "count";
    if (this.hasRows) this.checkRows();
    this.shortfall = Math.max(...this.models.effect.map(({ shortfall }) => shortfall));
    this.rows = new Rows(this.covariates);
    const members = groups.flatMap((group) => new Array<Group>(group.count).fill(group));
    const starts = new Float64Array(study.batches ?? 1).fill(Infinity);
    for (const { batch, measured } of groups) starts[batch] = Math.min(starts[batch], measured[0]);
    this.grid = {
      ...allocateGrid(clusters, Float64Array.from(groups[0].row.keys()), this.covariates.length + 1),
      batches: starts.length > 1 ? { of: Int32Array.from(members, ({ batch }) => batch), starts } : undefined,
    };
    this.sequences = members.map(({ sequence }) => sequence);
    members.forEach(({ row }, cluster) => this.grid.treatment.set(row.map(Number), cluster * row.length));
  }

  draw(stream: Stream, hypothesis: Hypothesis): CellGrid {
    const { study, groups, grid } = this;
    this.rows.count = this.people = 0;
    for (let index = 0, first = 0; index < groups.length; index++) {
      const model = this.models[hypothesis][index];
      for (let member = 0; member < groups[index].count; member++, first += grid.periods) {
        const size = study.clusterSize && drawClusterSize(stream, study.clusterSize, study.clusterSizeCv ?? 0);
        model.startCluster(stream);
        if (this.hasRows) this.drawPeople(stream, groups[index], model, first, size);
        else this.drawCells(stream, groups[index], model, first, size);
      }
    }
    return this.hasRows ? this.rows.summarise(grid) : grid;
  }

  table(stream: () => Stream): Table {
    if (!this.hasRows) this.expand(stream());
    return this.rows.table(this.grid, this.sequences);
  }

  private checkRows(): void {
    checkTrialSize(this.study.clusterSizes ? "clusterSizes" : "clusterSize", "rows", measurementCount(this.groups));
  }

  private drawCells(
    stream: Stream,
    { measured, sizes }: Group,
    model: OutcomeModel,
    first: number,
    size?: number,
  ): void {
    const { width, means, scatter } = this.grid;
    const { withinSd, x1 } = model;
    for (let j = 0; j < measured.length; j++) {
      const at = first + measured[j];
      const people = (this.grid.size[at] = drawCompleters(stream, size ?? sizes[measured[j]], this.study.attrition));
      if (people === 0) continue;
      const expected = ensured(model.cellMean)(j);
      const mean =
        withinSd === undefined
          ? (this.lacksScatter ? stream.poisson(people * expected) : stream.binomial(people, expected)) / people
          : expected + (withinSd * stream.normal()) / Math.sqrt(people);
      if (x1 && width > 1) means[at * width] = x1[j];
      // The outcome is the last variable, and the only one that varies within a cell.
      means[(at + 1) * width - 1] = mean;
      if (this.lacksScatter) continue;
      scatter[(at + 1) * width * width - 1] =
        withinSd === undefined ? people * mean * (1 - mean) : withinSd ** 2 * stream.chiSquare(people - 1);
    }
  }

  private drawPeople(stream: Stream, group: Group, model: OutcomeModel, first: number, size?: number): void {
    const { study, rows } = this;
    const { measured, sizes } = group;
    const { attrition } = study;
    for (let j = 0; j < measured.length; j++) {
      const places = size ?? sizes[measured[j]];
      if (this.ids.length < places) this.ids = new Int32Array(2 * places);
      if (this.traits.length < places * model.traits) this.traits = new Float64Array(2 * places * model.traits);
      const { ids, traits } = this;
      const staying = stayingShare(study, group, j);
      for (let place = 0; place < places; place++) {
        const offset = place * model.traits;
        if (!keepsPlace(study, stream, staying, place, places)) {
          ids[place] = -1;
          if (model.traits > 0) model.drawTraits(stream, traits, offset);
        }
        if (attrition > 0 && stream.chance(attrition)) continue;
        if (ids[place] < 0) ids[place] = this.people++;
        const y = model.measure(stream, j, traits, offset);
        rows.add(first + measured[j], ids[place], y, model.x1?.[j], model.x2);
      }
    }
  }

  /** Rows that have exactly the cells' summaries. */
  private expand(stream: Stream): void {
    this.checkRows();
    const { rows } = this;
    const { size, width, means, scatter } = this.grid;
    rows.count = 0;
    size.forEach((people, at) => {
      if (people === 0) return;
      const mean = means[(at + 1) * width - 1];
      const outcomes = new Float64Array(people);
      if (this.study.outcome === "binary") stream.shuffle(outcomes.fill(1, 0, Math.round(mean * people)));
      else if (this.lacksScatter) shareEvents(stream, outcomes, Math.round(mean * people));
      else drawOutcomes(stream, outcomes, mean, scatter[(at + 1) * width * width - 1]);
      for (const y of outcomes) rows.add(at, rows.count, y, means[at * width]);
    });
  }
}
