import { expect, test } from "vitest";
import { checkBySimulation, field, resultOf, useBrowser } from "../support/browser.ts";

const browser = useBrowser();

test("a multicentre trial is sized and checked", async () => {
  const page = await browser.site("multicentre-competing-risks");
  const before = (await resultOf(page)).solved.value;
  await field(page, "rates[1]").fill("0.6");
  expect((await resultOf(page)).solved.value).toBeGreaterThan(before);
  expect(await checkBySimulation(page, 20)).toContain("Simulated power is");
});

test("the mixture model is simulated", async () => {
  const page = await browser.site("competing-mixture");
  await field(page, "clusters").fill("60");
  expect(await checkBySimulation(page, 2)).toContain("Simulated power is");
});
