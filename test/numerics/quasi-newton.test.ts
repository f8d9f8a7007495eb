import { expect, test } from "vitest";
import { minimiseQuasiNewton } from "../../src/numerics/quasi-newton.ts";
import { expectNear } from "../support/expect.ts";

test("a minimum with one variable on its bound is reached in few rounds, though the others lean on it", () => {
  // With x held at 20, the first two terms vanish at y = 10 and z = −5.
  const f = ([x, y, z], gradient) => {
    const [a, b, c] = [y - x / 2, z + y / 2, x - 40];
    gradient.set([-100 * a + 0.002 * c, 200 * a + 0.01 * b, 0.02 * b]);
    return 100 * a * a + 0.01 * b * b + 0.001 * c * c;
  };
  const { at, hasConverged } = minimiseQuasiNewton(f, new Float64Array(3), {
    bound: 20,
    tolerance: 1e-8,
    mostRounds: 100,
  });
  expect(hasConverged).toBe(true);
  [20, 10, -5].forEach((value, j) => expectNear(at[j], value, 1e-5));
});
