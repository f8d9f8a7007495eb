// Simulation 2 of Xu et al. (2016).
import { expit } from "../../../src/models/glm/links.ts";
import type { Stream } from "../../../src/random/stream.ts";
import type { Table } from "../../../src/table/table.ts";

export function drawOneStage(n: number, effect: number, stream: Stream): Table {
  const [id, x1, x2, treatment, time, status] = Array.from({ length: 6 }, () => new Float64Array(n));
  for (let row = 0; row < n; row++) {
    id[row] = row + 1;
    // Its root is taken, so a negative value is drawn again.
    do x1[row] = (stream.chance(0.5) ? 40 : 20) + 10 * stream.normal();
    while (x1[row] < 0);
    x2[row] = Math.sqrt(12) * (2 * stream.uniform() - 1);
    treatment[row] = Number(stream.chance(Math.min(0.95, Math.max(0.05, expit((x1[row] - 30) / 5)))));
    const benefit = treatment[row] * (effect + (stream.chance(0.5) ? 0.5 : -0.5));
    time[row] = Math.exp(benefit - 0.2 * x1[row] + Math.sqrt(x1[row]) - 0.1 * x2[row] + 0.4 * stream.normal());
  }
  return { columns: { id, x1, x2, treatment, time, status: status.fill(1) } };
}
