import { expect } from "vitest";
import { InputError } from "../../index.ts";

export function expectNear(obtained, expected, tolerance, what = "the value") {
  expect(Math.abs(obtained - expected), `${what} is ${obtained}, against ${expected}`).toBeLessThanOrEqual(tolerance);
}

/** The InputError that an action throws. Anything else fails the test. */
export function refusalOf(action) {
  try {
    action();
  } catch (error) {
    if (error instanceof InputError) return error;
    throw error;
  }
  throw new Error("The input was accepted.");
}
