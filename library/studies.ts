// Each design's study and result, as the compiler sees them.
import type { ClusterParallelDetails } from "../calculators/cluster-parallel/formula.ts";
import type { WholeClusterParallel } from "../calculators/cluster-parallel/additions.ts";
import type { SequentialDetails } from "../calculators/shared/additions/looks/formula.ts";
import type { ClusterSmartDetails } from "../calculators/cluster-smart/formula.ts";
import type { ClusterSmart } from "../calculators/cluster-smart/inputs.ts";
import type { CompetingMixture } from "../calculators/competing-mixture/inputs.ts";
import type { StudyInput } from "../calculators/core/calculate.ts";
import type { DynamicRegime } from "../calculators/dynamic-regime/inputs.ts";
import type { MulticentreDetails } from "../calculators/multicentre-competing-risks/formula.ts";
import type { Multicentre } from "../calculators/multicentre-competing-risks/inputs.ts";
import type { Noncompliance } from "../calculators/noncompliance-survival/inputs.ts";
import type { OptimalRegime } from "../calculators/optimal-regime/inputs.ts";
import type { QolDetails } from "../calculators/qol-survival/formula.ts";
import type { QolSurvival } from "../calculators/qol-survival/inputs.ts";
import type { SmartDetails } from "../calculators/smart/formula.ts";
import type { Smart } from "../calculators/smart/inputs.ts";
import type { WedgeDetails } from "../calculators/stepped-wedge/formula.ts";
import type { Wedge } from "../calculators/stepped-wedge/inputs.ts";
import type { TransitionDetails } from "../calculators/transition-regimes/formula.ts";
import type { TransitionRegimes } from "../calculators/transition-regimes/inputs.ts";
import type { TreatmentLength } from "../calculators/treatment-length/inputs.ts";
import type { TwoArmDetails } from "../calculators/two-arm/formula.ts";
import type { WholeTwoArm } from "../calculators/two-arm/additions.ts";
import type { WinDetails } from "../calculators/win-statistics/formula.ts";
import type { WholeWinStudy } from "../calculators/win-statistics/additions.ts";
import type { OverTime } from "../calculators/shared/smart/over-time.ts";
import type { LooksAdded } from "../calculators/shared/additions/looks/keys.ts";
import type { Details, Study } from "../src/study/results.ts";
import type { Departures } from "../src/trial/keys.ts";

/** A SMART's aims without one effect, screening and the pilot, lack some of its details. */
interface Designs {
  "two-arm": { study: WholeTwoArm; details: TwoArmDetails & Partial<SequentialDetails> };
  "cluster-parallel": { study: WholeClusterParallel; details: ClusterParallelDetails & Partial<SequentialDetails> };
  "stepped-wedge": { study: Wedge & LooksAdded<"lookPeriods">; details: WedgeDetails & Partial<SequentialDetails> };
  "win-statistics": { study: WholeWinStudy; details: WinDetails & Partial<SequentialDetails> };
  smart: { study: OverTime<Smart>; details: Partial<SmartDetails & SequentialDetails> };
  "cluster-smart": { study: OverTime<ClusterSmart>; details: Partial<ClusterSmartDetails & SequentialDetails> };
  "optimal-regime": { study: OptimalRegime; details: Details };
  "dynamic-regime": { study: DynamicRegime; details: Details };
  "treatment-length": { study: TreatmentLength; details: Details };
  "transition-regimes": { study: TransitionRegimes; details: TransitionDetails };
  "multicentre-competing-risks": { study: Multicentre; details: MulticentreDetails };
  "competing-mixture": { study: CompetingMixture; details: Details };
  "qol-survival": { study: QolSurvival; details: QolDetails };
  "noncompliance-survival": { study: Noncompliance; details: Details };
}

export type DesignId = keyof Designs;

/** The complete study in a result. */
export type StudyFor<Id extends string> = Id extends DesignId
  ? Designs[Id]["study"] & Study & { readonly design: Id }
  : Study;

export type DetailsFor<Id extends string> = Id extends DesignId ? Designs[Id]["details"] & Details : Details;

/** A result whose `study` is typed by its design. */
export type ResultFor<Id extends string, Result> = Result & { readonly study: StudyFor<Id> };

/** A literal must be one that the key takes. A value of a wider type, such as `string`, is checked when it is run. */
type Checked<Given, Wanted> = unknown extends Given
  ? Given
  : Given extends object | null | undefined
    ? Given
    : string extends Given
      ? [Extract<Wanted, string>] extends [never]
        ? Wanted
        : Given
      : number extends Given
        ? [Extract<Wanted, number>] extends [never]
          ? Wanted
          : Given
        : Wanted;

/** No value has this type, so the compiler's message names it. */
interface NotAKeyOfThisDesign {
  readonly notAKeyOfThisDesign: never;
}

type CheckedKeys<Given, Known> = {
  readonly [Key in keyof Given]: string extends Key
    ? unknown
    : Key extends "truth"
      ? CheckedKeys<Given[Key], Known & Departures>
      : Key extends keyof Known
        ? Checked<Given[Key], Known[Key] | undefined>
        : NotAKeyOfThisDesign;
};

/** What a verb takes. Where `design` is a literal, it must exist and every key must be its own. */
export type StudyArgument<Id extends string, Given> = Given & { readonly design: Id } & (string extends Id
    ? StudyInput
    : [Id] extends [DesignId]
      ? CheckedKeys<Given, KeysOf<Id>>
      : { readonly design: DesignId });

type Intersection<Union> = (Union extends unknown ? (member: Union) => void : never) extends (all: infer All) => void
  ? All
  : never;

/** A study that may be of several designs may have the keys of any of them. */
type KeysOf<Id extends DesignId> = ([Id] extends [Intersection<Id>]
  ? Designs[Id]["study"]
  : { [Key in keyof Intersection<Partial<Designs[Id]["study"]>>]: unknown }) & { readonly $schema?: string };
