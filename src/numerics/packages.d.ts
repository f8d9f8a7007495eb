declare module "jstat" {
  const jStat: {
    loggam(x: number): number;
    erfc(x: number): number;
    lowRegGamma(shape: number, x: number): number;
    normal: { inv(p: number, mean: number, sd: number): number };
  };
  export default jStat;
}

declare module "seedrandom/lib/alea.js" {
  export default function alea(seed: string): () => number;
}
