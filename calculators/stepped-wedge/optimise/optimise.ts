// The best layouts that a search finds, their cost and power, and the one that meets the goal.
import { sumOf } from "../../../src/numerics/sums.ts";
import { refuse, unlessRefused } from "../../../src/study/errors.ts";
import { formatChance, formatInput, formatShare } from "../../../src/study/format.ts";
import { plain, type Calculation, type Study, type Warning } from "../../../src/study/results.ts";
import { ensured } from "../../../src/study/validate.ts";
import { evaluate } from "../../core/evaluate.ts";
import { tolerableFailures } from "../../core/failure-floor.ts";
import { readStudy } from "../../core/read-study.ts";
import { reaches } from "../../core/solver.ts";
import { completed } from "../additions/completed.ts";
import { settled } from "../additions/formula.ts";
import type { Wedge } from "../inputs.ts";
import { wedgeDesign, type Problem } from "./problem.ts";
import { asSequences, startingRows } from "./rows.ts";
import { LayoutSearch } from "./search.ts";

export interface LayoutPoint {
  /** The cluster-periods that are measured. */
  readonly cells: number;
  readonly cost: number;
  readonly power: number;
}

export interface OptimisedLayout extends Calculation {
  readonly details: Calculation["details"] & {
    readonly cost: number;
    readonly cells: number;
    /** The best that was found at each number of cells. */
    readonly frontier: readonly LayoutPoint[];
    /** A standard wedge of the same clusters and periods, if it can be estimated. */
    readonly standard?: LayoutPoint;
  };
}

/** A layout, which stays the best of its size whatever the costs and the goal. */
export interface Found extends Omit<LayoutPoint, "cost"> {
  /** One for each cluster. */
  readonly rows: readonly string[];
  readonly failsTooOften: boolean;
}

export interface Frontier {
  readonly best: readonly Found[];
  readonly standard?: Found;
}

export type SearchProgress = LayoutSearch["progress"];

const resolved = (study: Wedge): Wedge =>
  (wedgeDesign.resolve?.(study as unknown as Study) ?? study) as unknown as Wedge;

const studyWith = ({ study }: Problem, rows: readonly string[]): Study => ({ ...study, ...asSequences(rows) }) as Study;

/** It pauses often, with its progress. */
function* searching(problem: Problem): Generator<SearchProgress, Frontier> {
  const search = new LayoutSearch(settled(resolved(problem.study)), problem);
  while (search.step()) yield search.progress;
  const formula = wedgeDesign.formula(problem.study as unknown as Study, {});
  const judged = (rows: readonly string[]): Found | undefined =>
    unlessRefused(() => ({
      rows,
      cells: sumOf(rows, (row) => row.replaceAll("-", "").length),
      power: formula.power(studyWith(problem, rows)),
      failsTooOften: (formula.failureChance?.(studyWith(problem, rows)) ?? 0) > tolerableFailures,
    }));
  const best: Found[] = [];
  for (const rows of search.best) {
    best.push(...[judged(rows) ?? []].flat());
    yield search.progress;
  }
  if (best.length === 0) {
    refuse(
      "periods",
      `\`periods\` is ${problem.periods}, over which no layout of these clusters can be analysed. Add \`periods\` or \`clusters\`, or turn off \`everyClusterSwitches\`.`,
    );
  }
  return { best, standard: judged(startingRows(problem)) };
}

/** Milliseconds of work between pauses, in which a page is drawn and a signal is heard. */
const slice = 40;

export async function searchInSlices(
  problem: Problem,
  signal?: AbortSignal,
  onProgress?: (progress: SearchProgress) => void,
): Promise<Frontier> {
  const search = searching(problem);
  for (let due = 0; ;) {
    signal?.throwIfAborted();
    const next = search.next();
    if (next.done) return next.value;
    if (performance.now() < due) continue;
    onProgress?.(next.value);
    await new Promise((resolve) => setTimeout(resolve));
    due = performance.now() + slice;
  }
}

export function pointOf(problem: Problem, { cells, power }: Found): LayoutPoint {
  const { clusters, clusterCost, periodCost, participantCost, study } = problem;
  const cost = clusters * clusterCost + cells * (periodCost + ensured(completed(study).clusterSize) * participantCost);
  return { cells, cost, power };
}

/** The layout that meets the goal. Of two that are as powerful, it is the smaller. */
export function chosenLayout(problem: Problem, { best }: Frontier): Found {
  const { goal, budget = Infinity, clusters, study } = problem;
  const strongest = (among: readonly Found[]): Found => among.reduce((a, b) => (b.power > a.power + 1e-12 ? b : a));
  if (goal === "most-powerful") {
    const affordable = best.filter((found) => pointOf(problem, found).cost <= budget * (1 + 1e-12));
    if (affordable.length > 0) return strongest(affordable);
    const least = formatInput(pointOf(problem, best[0]).cost);
    refuse(
      "budget",
      `\`budget\` is ${formatInput(budget)}, but the cheapest layout that can be analysed costs ${least}.`,
    );
  }
  const enough = best.filter(({ power }) => reaches(power, study.power));
  if (enough.length > 0) return enough.find(({ failsTooOften }) => !failsTooOften) ?? strongest(enough);
  return refuse(
    "clusters",
    `\`clusters\` is ${clusters}, and no layout that was found gives them ${formatShare(study.power)} power: the best has ${formatChance(strongest(best).power)}. Raise \`clusters\`, \`periods\` or \`clusterSize\`.`,
  );
}

const leaning: Warning = {
  code: "searched-layout",
  message:
    "This is the best layout found for these correlations and an immediate effect, and it leans on them more than a standard wedge does. A sparse layout also sees few exposure times. See how it fares under the stress test.",
  key: "cac",
};

/** What `calculate` gives for one of the layouts, with its cost and the others beside it. */
export function resultAt(problem: Problem, { best, standard }: Frontier, found: Found): OptimisedLayout {
  const { result } = evaluate(wedgeDesign, readStudy(wedgeDesign, studyWith(problem, found.rows)));
  const { cost, cells } = pointOf(problem, found);
  return plain({
    ...result,
    details: {
      ...result.details,
      cost,
      cells,
      frontier: best.map((each) => pointOf(problem, each)),
      standard: standard && pointOf(problem, standard),
    },
    // Rows that happen to share a span are no batches.
    warnings: [leaning, ...result.warnings.filter(({ code }) => code !== "shared-period-effects")],
  });
}
