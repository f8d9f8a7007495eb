import { expect, test } from "vitest";
import { checkBySimulation, expectSize, field, useBrowser } from "../support/browser.ts";

const browser = useBrowser();

test("a trial with refusals is sized and simulated", async () => {
  const page = await browser.site("noncompliance-survival");
  await expectSize(page, 848);
  for (const name of ["neverTakers", "alwaysTakers", "attrition"]) await field(page, name).fill("0");
  await expectSize(page, 370);
  expect(await checkBySimulation(page, 100)).toMatch(/the formula's 80.\d%/);
});
