export interface HalvingOptions {
  /** The share of the step that is tried first. */
  readonly firstLength?: number;
  readonly mostHalvings?: number;
}

/**
 * Moves `point` in place to point + λ × step, for the first of λ = 1, ½, ¼, … at which `isAcceptable` holds. That is
 * called once at each λ, so whatever it computes is left as at the new point. False if no λ will do, and the point is
 * then at the shortest.
 */
export function stepWithHalving(
  point: Float64Array,
  step: Float64Array,
  isAcceptable: () => boolean,
  { firstLength = 1, mostHalvings = 30 }: HalvingOptions = {},
): boolean {
  let length = firstLength;
  for (let k = 0; k < step.length; k++) point[k] += length * step[k];
  for (let halvings = 0; !isAcceptable(); halvings++) {
    if (halvings === mostHalvings) return false;
    length /= 2;
    for (let k = 0; k < step.length; k++) point[k] -= length * step[k];
  }
  return true;
}
