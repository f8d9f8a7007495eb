// What a method says of itself. The file reader, the generators and the manual go by this, and never by its name.

/** What one row of a method's table stands for. */
export const shapes = {
  person: "one row for each participant",
  visit: "one row for each visit of each participant",
  "person-period": "one row for each period that a participant began",
  "cluster-period": "one row for each outcome measured, with its cluster and period",
} as const;

export type Shape = keyof typeof shapes;

/** What a column is to a method, which settles how a file's cells are read. */
export const roleNames = {
  arm: "two arms",
  outcome: "the outcome",
  time: "time to an event",
  start: "the start of a time at risk",
  status: "event or censoring",
  recurrences: "times of recurrent events",
  cause: "the kind of event",
  cluster: "clusters",
  id: "participants",
  period: "periods",
  visit: "the time of a visit",
  strata: "strata",
  exposure: "time observed",
  trials: "a denominator",
  covariate: "covariates",
  term: "model terms",
  indicator: "yes or no",
  number: "numbers",
  label: "labels",
} as const;

export type Role = keyof typeof roleNames;

/** By the option that names the column, or a list of columns. `stages[].main` is `main` in each of the `stages`. */
export type Roles = Readonly<Record<string, Role>>;

/** What a method estimates. A generator knows the true values of some estimands, whichever method is after them. */
export type Estimand =
  | "none"
  | "marginal-effect"
  | "conditional-effect"
  | "restricted-mean"
  | "win-probability"
  | "complier-survival"
  | "complier-restricted-mean"
  | "alive-above-threshold"
  | "survivors-score"
  | "cause-specific-hazards"
  | "centre-correlation"
  | "cause-and-timing"
  | "regime-means"
  | "regimes-and-control"
  | "regime-trajectories"
  | "regime-hazard-ratio"
  | "regime-survival"
  | "mean-log-time"
  | "quality-adjusted-lifetime"
  | "rules"
  | "given-regime-value"
  | "optimal-value"
  | "fitted-regime-value"
  | "subgroup-responses";

export type Trait =
  /** Its `link` sets the scale of the effect, and its `correlation` is only a working one. */
  | "gee"
  /** Its model-based variance is right only if its random effects are. */
  | "mixed-model"
  /** It compares arms only within a period. */
  | "within-period"
  /** It tests by reassigning clusters, and adjusts for nothing. */
  | "permutation"
  /** With several arms of a continuous outcome, it fits them all at once. */
  | "pools-arms"
  /** Its test rests on how the trial was randomised, so in a study it takes the strata and the balance unasked. */
  | "by-design"
  /** Without `smallSample`, it rejects too often with fewer than about 40 clusters. */
  | "needs-many-clusters"
  /** It keeps pairs from one cluster apart from pairs from two. */
  | "within-and-between"
  /** A cluster is a centre, within which people are randomised. */
  | "arms-within-clusters"
  /** Its first rule reads the first stage's main terms as well as its tailoring variables. */
  | "rules-read-main-terms"
  /** It compares every pair of participants on a hierarchy of endpoints. */
  | "pairwise";

export interface Declaration {
  readonly reads: {
    readonly shape: Shape;
    readonly roles: Roles;
    /** Columns that it takes by their names alone, if the table has them and their options are left out. */
    readonly ifPresent?: Readonly<Record<string, string>>;
    /** Rows of other shapes that its fit allows: events out of a denominator, and start-stop rows. */
    readonly alsoTakes?: readonly ("trials" | "start")[];
  };
  readonly estimand: Estimand;
  readonly traits?: readonly Trait[];
  /** What gives the same figures in R, in whole sentences, or that we know of nothing that does. */
  readonly inR: string;
}

export const hasTrait = ({ traits }: Pick<Declaration, "traits">, trait: Trait): boolean =>
  traits?.includes(trait) ?? false;

export const hasRole = ({ reads }: Pick<Declaration, "reads">, role: Role): boolean =>
  Object.values(reads.roles).includes(role);

export const noEquivalentInR = "We know of no R function that gives this analysis.";
