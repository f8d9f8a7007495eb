// A trial from its first participant to its table. A stage that is listed here serves every design that has stages.
import type { Table } from "../table/table.ts";
import { adhere } from "./adhere.ts";
import { cut, dropOut, enter, evenTimetable, type Calendar, type Timetable } from "./follow.ts";
import type { Departures } from "./keys.ts";
import { lose, type Loss, type TreatedRisk } from "./lose.ts";
import { loseClusters, type ClusterLoss } from "./lose-clusters.ts";
import { nest, type Nesting, type Places } from "./nest.ts";
import type { Participants } from "./participants.ts";
import type { Stage } from "./stage.ts";

/** What a design says of its own trials. */
export interface DesignStages {
  /** Its choice from `enrol.ts`. */
  readonly enrol: Stage;
  /** They leave each row with its `assigned` treatment. A SMART assigns, sees who responds, and assigns again. */
  readonly assign: readonly Stage[];
  /** It draws each row's outcome under the treatment `received`, and its `score` if losses may depend on that. */
  readonly respond: Stage;
  /** They add to those outcomes what people share with their stratum or group, and draw any baseline. */
  readonly afterRespond?: readonly Stage[];
  readonly treatedRisk?: TreatedRisk;
  /** In place of the usual loss of a person's whole outcome. */
  readonly lose?: Stage;
  /** Where it is not that of even recruitment and a fixed `followUp`. */
  readonly timetable?: Timetable;
  /** For subclusters, where a cluster has several rows for each of its places. */
  readonly places?: Places;
  /** Names the columns that an analysis reads, through `Participants.observed`. */
  table(trial: Participants): Table;
}

export type TrialKeys = Departures & Calendar & Loss & ClusterLoss & Nesting & { readonly outcome?: string };

export function stagesOf(study: TrialKeys, design: DesignStages): Stage[] {
  const timetable = design.timetable ?? (study.followUp === undefined ? undefined : evenTimetable(study));
  return [
    design.enrol,
    ...(timetable ? [enter(timetable)] : []),
    ...design.assign,
    ...(study.subclusters === undefined ? [] : [nest(study, design.places)]),
    adhere(study),
    ...(timetable ? [dropOut(study)] : []),
    design.respond,
    ...(design.afterRespond ?? []),
    design.lose ?? lose(study, design.treatedRisk),
    ...(study.clusterAttrition ? [loseClusters(study)] : []),
    ...(timetable && study.outcome === "survival" ? [cut(timetable)] : []),
  ];
}
