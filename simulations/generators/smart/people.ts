import { timesOf } from "../../../calculators/shared/smart/study.ts";
import { retained, type Smart } from "../../../calculators/smart/inputs.ts";
import type { Stream } from "../../../src/random/stream.ts";
import type { Table } from "../../../src/table/table.ts";
import { drawCompleters } from "../../../src/trial/sizes.ts";
import { pathDrawer } from "../shared/smart/paths.ts";
import { pathColumns } from "../shared/smart/stages.ts";

/** The participants who were not lost. The arrays have room for all who were enrolled. */
export interface People {
  count: number;
  readonly cell: Uint8Array;
  readonly covariate: Float64Array;
  /** Each person's outcome at each visit, or their time. */
  readonly outcome: Float64Array;
  readonly status: Float64Array;
}

/** Draws who is left and their paths, leaving the outcomes to be filled in. */
export function peopleDrawer(study: Smart): (stream: Stream) => People {
  const [{ n }, times = [0]] = [study, timesOf(study)];
  const drawPaths = pathDrawer(study);
  const people = {
    count: 0,
    cell: new Uint8Array(n),
    covariate: new Float64Array(n),
    outcome: new Float64Array(n * times.length),
    status: new Float64Array(n),
  };
  return (stream) => {
    people.count = drawCompleters(stream, n, 1 - retained(study));
    drawPaths(stream, people.cell.subarray(0, people.count));
    return people;
  };
}

/** A column with `visits` rows for each person. */
export function columnOf(
  people: People,
  visits: number,
  value: (person: number, visit: number) => number,
): Float64Array {
  return Float64Array.from({ length: people.count * visits }, (_, row) =>
    value(Math.floor(row / visits), row % visits),
  );
}

/** The columns `id`, `time` (of visits), `a1`, `response` and `a2`. */
export function leadingColumns(study: Smart, people: People): Table["columns"] {
  const times = timesOf(study);
  const visits = times?.length ?? 1;
  const paths = pathColumns(study, people.cell.subarray(0, people.count), visits);
  const time = times && { time: columnOf(people, visits, (_, visit) => times[visit]) };
  return { id: columnOf(people, visits, (person) => person + 1), ...time, ...paths };
}
