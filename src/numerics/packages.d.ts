// The bundles hold only the special functions of jStat, so declare no others.
declare module "jstat" {
  const jStat: {
    loggam(x: number): number;
    erfc(x: number): number;
    lowRegGamma(shape: number, x: number): number;
    erfcinv(p: number): number;
  };
  export default jStat;
}
