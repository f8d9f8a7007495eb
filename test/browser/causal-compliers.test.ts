import { expect, test } from "vitest";
import { checkBySimulation, field, resultOf, useBrowser } from "../support/browser.ts";

const browser = useBrowser();
const expectSize = (page, size) =>
  expect.poll(async () => (await resultOf(page))?.solved.value, { timeout: 10_000 }).toBe(size);

test("a trial of quality of life is sized, placed in its triangle and simulated", async () => {
  const page = await browser.site("qol-survival");
  await field(page, "difference").fill("5");
  await expectSize(page, 782);
  await page.getByText("All alive and well").first().waitFor();
  expect(await checkBySimulation(page, 100)).toMatch(/the formula's 80.\d%/);
});

test("a trial with refusals is sized and simulated", async () => {
  const page = await browser.site("noncompliance-survival");
  await expectSize(page, 848);
  for (const name of ["neverTakers", "alwaysTakers", "attrition"]) await field(page, name).fill("0");
  await expectSize(page, 370);
  expect(await checkBySimulation(page, 100)).toMatch(/the formula's 80.\d%/);
});
