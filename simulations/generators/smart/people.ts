import { retained, type Smart } from "../../../calculators/smart/inputs.ts";
import { structures } from "../../../src/estimators/smart/structure.ts";
import type { Stream } from "../../../src/random/stream.ts";
import { drawCompleters } from "../../../src/trial/sizes.ts";
import { pathDrawer } from "../shared/smart/paths.ts";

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
  const { n, times = [0] } = study;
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
export function pathColumns({ smartType, times }: Smart, people: People): Record<string, Float64Array> {
  const paths: readonly { a1: number; response?: number; a2?: number }[] = [
    ...structures[smartType].cells,
    // In the order of `undecidedCell`.
    { a1: 1 },
    { a1: -1 },
  ];
  const visits = times?.length ?? 1;
  const [a1, response, a2] = (["a1", "response", "a2"] as const).map((key) =>
    columnOf(people, visits, (person) => paths[people.cell[person]][key] ?? NaN),
  );
  const time = times && { time: columnOf(people, visits, (_, visit) => times[visit]) };
  return { id: columnOf(people, visits, (person) => person + 1), ...time, a1, response, a2 };
}
