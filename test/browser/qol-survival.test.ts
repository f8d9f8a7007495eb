import { expect, test } from "vitest";
import { checkBySimulation, expectSize, field, useBrowser } from "../support/browser.ts";

const browser = useBrowser();

test("a trial of quality of life is sized, placed in its triangle and simulated", async () => {
  const page = await browser.site("qol-survival");
  await field(page, "difference").fill("5");
  await expectSize(page, 782);
  await page.getByText("All alive and well").first().waitFor();
  expect(await checkBySimulation(page, 100)).toMatch(/the formula's 80.\d%/);
});
