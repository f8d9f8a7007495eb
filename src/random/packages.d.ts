declare module "seedrandom/lib/alea.js" {
  export default function alea(seed: string): (() => number) & { int32(): number };
}

declare module "seedrandom/lib/tychei.js" {
  export default function tychei(seed: string): (() => number) & { int32(): number };
}
