import { expect, test } from "vitest";
import { levelVerdict, powerVerdict } from "../../simulations/engine/verdicts.ts";
import { Stream } from "../../src/random/stream.ts";

/** How often a check that doubles its trials while the verdict is open ends in `wanted`, when the true rate is `rate`. */
function shareEndingIn(wanted, verdict, rate, first) {
  const [stream, checks] = [new Stream(16, first, "v"), 20_000];
  let count = 0;
  for (let check = 0; check < checks; check++) {
    const share = { hits: stream.binomial(first, rate), trials: first };
    while (verdict(share) === "open" && share.trials < 16 * first) {
      share.hits += stream.binomial(share.trials, rate);
      share.trials *= 2;
    }
    count += Number(verdict(share) === wanted);
  }
  return count / checks;
}

test.each([1000, 2000])("from %i trials, a valid design is called invalid less than once in 200", (first) => {
  for (const [power, level] of [
    [0.8, 0.05],
    [0.9, 0.025],
  ]) {
    const short = shareEndingIn("lower", (share) => powerVerdict(share, power), power, first);
    const liberal = shareEndingIn("exceeded", (share) => levelVerdict(share, level), level, first);
    expect(short + liberal).toBeLessThan(1 / 200);
  }
});

test.each([0.8, 0.9])("a shortfall of 3 points from %f is caught", (power) => {
  expect(shareEndingIn("lower", (share) => powerVerdict(share, power), power - 0.03, 2000)).toBeGreaterThan(0.98);
});

test("a level of 6.5% for 5% is caught", () => {
  expect(shareEndingIn("exceeded", (share) => levelVerdict(share, 0.05), 0.065, 2000)).toBeGreaterThan(0.95);
});
