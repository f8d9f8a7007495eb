import type { ClusterCells } from "../../models/cells.ts";
import { exchangeable, pearsonMoments } from "../../models/gee/exchangeable.ts";
import { Gee } from "../../models/gee/gee.ts";
import { families } from "../../models/glm/families.ts";
import { links, type LinkName } from "../../models/glm/links.ts";
import { canonicalLinks, type FamilyName } from "./options.ts";
import { checkEvents } from "./sample.ts";

export interface MarginalOptions {
  readonly family: FamilyName;
  readonly link?: LinkName;
  readonly correlation?: "exchangeable" | "independence";
  readonly momentCorrection?: boolean;
  readonly nonNegativeIcc?: boolean;
}

/** The GEE of a parallel trial. */
export class MarginalModel extends Gee {
  private readonly kind: FamilyName;
  private readonly isInOutcomeUnits: boolean;
  private readonly spent: number;
  private readonly estimateWorking: ((gee: Gee) => void) | undefined;

  constructor(cells: ClusterCells, options: MarginalOptions) {
    const {
      family,
      link = canonicalLinks[family],
      correlation,
      momentCorrection = true,
      nonNegativeIcc = false,
    } = options;
    super(cells, families[family], links[link]);
    this.kind = family;
    this.isInOutcomeUnits = link === "identity" && family !== "binomial";
    this.spent = momentCorrection ? cells.order : 0;
    this.estimateWorking = correlation === "independence" ? undefined : exchangeable(this.spent, nonNegativeIcc);
  }

  override fit(): void {
    const { count, starts, means, exposure, order } = this.cells;
    checkEvents(this.cells, this.kind);
    let largest = 0;
    for (let cell = 0; this.isInOutcomeUnits && cell < starts[count]; cell++)
      largest = Math.max(largest, Math.abs(means[cell * (order + 1) + order]) / (exposure?.[cell] ?? 1));
    this.unit = largest || 1;
    super.fit(this.estimateWorking, 1e-9);
  }

  /** What multiplies the model-based variance. */
  get scale(): number {
    return this.kind === "binomial" ? 1 : pearsonMoments(this, this.spent).scale;
  }
}
