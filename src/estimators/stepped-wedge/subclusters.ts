// A trial with subclusters, as a cohort of their means. With equal sizes that model has every variance that matters.
import { ensured } from "../../study/validate.ts";
import { allocateGrid, summariseRows, type CellGrid } from "./data.ts";

/** The grid's people are its subclusters. It is given back with one row for each subcluster in each period. */
export function averagedBySubcluster(grid: CellGrid): CellGrid {
  const { cell, person, variables } = ensured(grid.people);
  const known = Array.from(grid.size, (): number[] => []);
  const [cells, units, counts]: number[][] = [[], [], []];
  const places = cell.map((at, row) => {
    const place = (known[at][person[row]] ??= counts.length);
    if (place === counts.length) [cells[place], units[place], counts[place]] = [at, person[row], 0];
    counts[place]++;
    return place;
  });
  const means = variables.map((values) => {
    const totals = new Float64Array(counts.length);
    for (let row = 0; row < places.length; row++) totals[places[row]] += values[row];
    return totals.map((total, place) => total / counts[place]);
  });
  const people = { cell: Int32Array.from(cells), person: Int32Array.from(units), variables: means };
  const averaged = {
    ...grid,
    ...allocateGrid(grid.clusters, grid.time, grid.width),
    treatment: grid.treatment,
    people,
  };
  for (const at of cells) averaged.size[at]++;
  summariseRows(averaged, people.cell, means);
  return averaged;
}
