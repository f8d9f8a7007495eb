import { gaussLegendre } from "../../../src/numerics/quadrature.ts";

/** Loss to follow-up with the cumulative hazard `total` × u^`shape`, where u is time as a share of the landmark. */
export interface Censoring {
  readonly total: number;
  readonly shape: number;
}

export const constantLoss = (attrition: number): Censoring => ({ total: -Math.log1p(-attrition), shape: 1 });

/** A rule for the integral of f(u) d{1/K(u)} from 0 to 1. Its variable is √u, in which a Weibull curve is smooth. */
export function lossRule({ total, shape }: Censoring): { at: number; weight: number }[] {
  if (total === 0) return [];
  const { nodes, weights } = gaussLegendre(32);
  return Array.from(nodes, (node, index) => {
    const root = (node + 1) / 2;
    const at = root * root;
    return { at, weight: weights[index] * root * total * shape * at ** (shape - 1) * Math.exp(total * at ** shape) };
  });
}
