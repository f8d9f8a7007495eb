import { symmetricEigen } from "./eigen.ts";
import type { Rule } from "./quadrature.ts";

/** For the mean of f(G), where G is gamma with mean 1 and this CV: generalised Gauss-Laguerre, by Golub and Welsch. */
export function gammaRule(cv: number, count = 24): Rule {
  const scale = cv * cv;
  const jacobi = new Float64Array(count * count);
  for (let k = 0; k < count; k++) {
    jacobi[k * count + k] = 1 + 2 * k * scale;
    if (k > 0) jacobi[k * count + k - 1] = jacobi[(k - 1) * count + k] = Math.sqrt(k * scale * (1 + (k - 1) * scale));
  }
  const { values, vectors } = symmetricEigen(jacobi, count);
  return { nodes: values, weights: values.map((_, rank) => vectors[rank * count] ** 2) };
}
