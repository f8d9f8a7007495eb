// The generators of seedrandom, behind the same variates as the default one.
import alea from "seedrandom/lib/alea.js";
import tychei from "seedrandom/lib/tychei.js";
import { Stream } from "./stream.ts";

// Its xorshift generators are left out, since they give correlated first draws for neighbouring seeds.
const generators = { alea, tychei };

// Spelt out, so that the published types need none of seedrandom's.
export type GeneratorName = "sfc32" | "alea" | "tychei";

class SeedrandomStream extends Stream {
  private readonly next?: () => number;

  constructor(generator: keyof typeof generators, seed: number, index: number, purpose: string) {
    super(0);
    this.next = generators[generator](`${seed}.${index}.${purpose}`).int32;
  }

  override word(): number {
    // The parent warms up its own, unused, state before `next` is set.
    return this.next ? this.next() : 0;
  }

  override normals(into: Float64Array): Float64Array {
    for (let at = 0; at < into.length; at++) into[at] = this.normal();
    return into;
  }
}

/** Draws that depend on these four things alone. */
export const streamOf = (generator: GeneratorName, seed: number, index: number, purpose: string): Stream =>
  generator === "sfc32" ? new Stream(seed, index, purpose) : new SeedrandomStream(generator, seed, index, purpose);
