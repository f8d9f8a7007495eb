// Marsaglia and Tsang's ziggurat covers a falling density with layers of equal area. Most of a layer lies under the
// curve, so most draws need only one random word and one product.
import { normalCdf, normalDensity } from "../numerics/distributions.ts";

export const layers = 256;

export interface Ziggurat {
  /** Each layer's width, from the base up. The base is widened to hold the area of the tail, which starts at `edges[1]`. */
  readonly edges: Float64Array;
  /** The density at each edge. */
  readonly heights: Float64Array;
}

/** `tailStart` is the one value for which the top layer ends at the mode. */
function ziggurat(
  density: (x: number) => number,
  inverse: (height: number) => number,
  tailStart: number,
  tailArea: number,
): Ziggurat {
  const area = tailStart * density(tailStart) + tailArea;
  const edges = new Float64Array(layers + 1);
  edges.set([area / density(tailStart), tailStart]);
  for (let layer = 2; layer < layers; layer++)
    edges[layer] = inverse(area / edges[layer - 1] + density(edges[layer - 1]));
  return { edges, heights: edges.map(density) };
}

const normalTailStart = 3.6541528853610088;
const exponentialTailStart = 7.69711747013105;

export const halfNormal = ziggurat(
  normalDensity,
  (height) => Math.sqrt(-2 * Math.log(height / normalDensity(0))),
  normalTailStart,
  normalCdf(-normalTailStart),
);

export const exponential = ziggurat(
  (x) => Math.exp(-x),
  (height) => -Math.log(height),
  exponentialTailStart,
  Math.exp(-exponentialTailStart),
);
