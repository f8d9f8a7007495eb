// A trial of several arms. The shared stages see only treated and control, and each arm responds as its own two-arm trial would.
import { unitKeyOf } from "../../../../calculators/shared/additions/adding.ts";
import { armCounts, type ArmsStudy } from "../../../../calculators/shared/additions/arms/comparisons.ts";
import type { ResolvedFamily } from "../../../../calculators/shared/additions/family/family.ts";
import { smallestBlock } from "../../../../calculators/shared/randomisation.ts";
import type { ReplicateAnalysis, TestPlan } from "../../../../src/estimators/estimator.ts";
import {
  mainEffect,
  pairwiseContrast,
  pooledContrast,
  poolsArms,
  unitsByArm,
} from "../../../../src/estimators/multiplicity/arm-contrasts.ts";
import type { MultiplicityRule } from "../../../../src/estimators/multiplicity/rules.ts";
import { dunnettP } from "../../../../src/estimators/multiplicity/shared-control.ts";
import { estimatorOf } from "../../../../src/estimators/registry.ts";
import { sum } from "../../../../src/numerics/sums.ts";
import type { Analysis } from "../../../../src/study/results.ts";
import { ensured } from "../../../../src/study/validate.ts";
import type { Table } from "../../../../src/table/table.ts";
import { allocator } from "../../../../src/trial/allocator.ts";
import { Participants } from "../../../../src/trial/participants.ts";
import type { Hypothesis, Stage } from "../../../../src/trial/stage.ts";
import type { DesignStages } from "../../../../src/trial/stages.ts";
import type { Generator, Target, TrialModel } from "../../generator.ts";
import { byStagesAlone } from "./by-stages.ts";
import { familyDetails, familyOf, familyResult, familyTarget, memberTest, type Family } from "./family.ts";

/** By unit: its arm, from 0 for control. */
const codesOf = (trial: Participants): Float64Array => trial.byUnit("arm code");

function assignToArms(study: ArmsStudy): Stage {
  const { allocationRatio: ratio, randomisation, blockSize, strata, stratumSize } = study;
  const allocate = allocator({
    ...{ randomisation, blockSize, strata, stratumSize, set: smallestBlock(ratio) },
    shares: ratio.map((part) => part / sum(ratio)),
    counts: armCounts(study, Number(study[unitKeyOf(study)])),
  });
  return {
    name: "assign",
    run(trial, stream) {
      const [codes, { arm }] = [codesOf(trial), trial];
      allocate(codes, stream, trial.stratum);
      for (let unit = 0; unit < codes.length; unit++) arm[unit] = Number(codes[unit] > 0);
      trial.spread(arm, trial.assigned);
    },
    failure(trial) {
      const counts = ratio.map(() => 0);
      for (const code of codesOf(trial)) counts[code]++;
      return Math.min(...counts) < 2 ? "Randomisation left an arm with fewer than 2." : undefined;
    },
  };
}

/** A baseline is drawn from its regression on the outcome, which differs by arm. */
const isByArm = ({ name }: Stage): boolean => name === "baseline";

const givenColumns = ["size", "arm", "unit", "assigned", "received"];

/** Makes `part` the trial of these units alone, and gives their rows. */
function fillPart(
  part: Participants,
  trial: Participants,
  units: readonly number[],
  starts: readonly number[],
): number[] {
  const [{ size, arm, received }, rows] = [trial, [] as number[]];
  for (const unit of units) for (let row = starts[unit]; row < starts[unit + 1]; row++) rows.push(row);
  [part.units, part.rows] = [units.length, rows.length];
  const own = { size: part.size, arm: part.arm, unit: part.unit, assigned: part.assigned, received: part.received };
  for (let at = 0, row = 0; at < units.length; at++) {
    own.size[at] = size[units[at]];
    own.arm[at] = arm[units[at]];
    for (const end = row + own.size[at]; row < end; row++) {
      own.unit[row] = at;
      own.assigned[row] = own.arm[at];
      own.received[row] = received[rows[row]];
    }
  }
  return rows;
}

/** The controls respond with the first arm. */
function respondByArm(designs: readonly DesignStages[]): Stage {
  const parts = designs.map(({ respond, afterRespond = [] }) => ({
    part: new Participants(),
    stages: [respond, ...afterRespond.filter(isByArm)],
  }));
  return {
    name: "respond",
    drawsOutcomes: true,
    run(trial, stream, hypothesis) {
      const [codes, { size }, starts, units] = [codesOf(trial), trial, [0], parts.map((): number[] => [])];
      for (let unit = 0; unit < codes.length; unit++) {
        starts.push(starts[unit] + size[unit]);
        units[Math.max(0, codes[unit] - 1)].push(unit);
      }
      parts.forEach(({ part, stages }, j) => {
        const rows = fillPart(part, trial, units[j], starts);
        if (rows.length === 0) return;
        for (const stage of stages) stage.run(part, stream, hypothesis);
        trial.copyFrom(part, units[j], rows, givenColumns);
      });
    },
  };
}

function stagesOfArms(study: ArmsStudy, designs: readonly DesignStages[]): DesignStages {
  const [first] = designs;
  return {
    ...first,
    assign: [assignToArms(study)],
    respond: respondByArm(designs),
    afterRespond: first.afterRespond?.filter((stage) => !isByArm(stage)),
    treatedRisk:
      first.treatedRisk &&
      ((hypothesis, trial, row) =>
        ensured(designs[codesOf(trial)[trial.unit[row]] - 1].treatedRisk)(hypothesis, trial, row)),
    table(trial) {
      trial.spread(codesOf(trial), trial.assigned);
      return first.table(trial);
    },
  };
}

function armsAnalysis(
  family: Family,
  analysis: Analysis,
  targets: readonly Target<never>[],
  test: TestPlan,
  hypothesis: Hypothesis,
): ReplicateAnalysis<Table> {
  const { study, planned } = family;
  const [count, rule] = [planned.cells.length, analysis.multiplicity as MultiplicityRule];
  const isPooled = planned.isPooled && poolsArms(estimatorOf(analysis.method), analysis);
  const contrasts = targets.map((_, j) => {
    if (study.factorial) return mainEffect(analysis, j === 0 ? 1 : 2, isPooled);
    return isPooled ? pooledContrast(analysis, j + 1, count) : pairwiseContrast(analysis, j + 1);
  });
  const tests = contrasts.map(({ options }, j) => memberTest(options as Analysis, targets[j], test, planned.sides[j]));
  const hasBothTails = test.sides === 2 && !targets[0].isOneSided;
  return (table, stream) => {
    const arms = table.columns.treatment as Float64Array;
    const results = tests.map(({ analyse }, j) => analyse(contrasts[j].tableOf(table, arms), stream));
    const df = (isPooled ? results[0].df : undefined) ?? Infinity;
    return familyResult(family, [rule, hypothesis], tests, results, (p) =>
      dunnettP(p, { sizes: unitsByArm(table, analysis, arms, count), df, sides: test.sides, hasBothTails }),
    );
  };
}

export const withArms = (single: Generator): Generator => ({
  ...single,
  model(study, context): TrialModel<unknown> {
    if (study.arms === undefined) return single.model(study, context);
    const family = familyOf(study as ResolvedFamily, context.plan as ResolvedFamily);
    const { actual, planned } = family;
    const cells = actual.cells.map((cell, j) => single.model(cell, { ...context, plan: planned.cells[j] }));
    const tests = study.factorial
      ? actual.tests.map((each, j) => single.model(each, { ...context, plan: planned.tests[j] }))
      : cells;
    const targetsOf = (analysis: Analysis, prefix = ""): Target<never>[] =>
      tests.map((each) => each.target(analysis, prefix));
    const leading = tests[planned.leading];
    return {
      recommended: leading.recommended,
      inherited: (method) => ({ ...leading.inherited(method), multiplicity: study.multiplicity }),
      target: (analysis, prefix) => familyTarget(family, targetsOf(analysis, prefix)),
      tableAnalysis: (analysis, test, hypothesis) =>
        armsAnalysis(family, analysis, targetsOf(analysis), test, hypothesis),
      details: (analysis, observed) => familyDetails(family, targetsOf(analysis), observed),
      warnings: leading.warnings,
      ...byStagesAlone(
        stagesOfArms(
          study as ArmsStudy,
          cells.map(({ stages }) => ensured(stages)),
        ),
      ),
    };
  },
});
