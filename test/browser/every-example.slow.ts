import { expect, test } from "vitest";
import { designs } from "../../calculators/core/registry.ts";
import { addFeature, calculatorIn, field, useBrowser } from "../support/browser.ts";

const browser = useBrowser();

/** Check runs, says what it tested, and leaves a page that is free of errors and of the program's own names. */
async function expectCheckToRun(page, name) {
  await page.locator(".check, .notice.bad").first().waitFor();
  expect(await page.locator(".notice.bad, .error").allInnerTexts(), name).toEqual([]);
  const { analyses } = await calculatorIn(page).evaluate((calculator) => calculator.simulate({ replicates: 4 }));
  await page.locator(".check .verdict .notice").first().waitFor();
  expect(await page.locator(".notice.bad").allInnerTexts(), name).toEqual([]);
  expect(await page.locator(".tested").count(), name).toBe(Number(Object.values(analyses)[0].power !== undefined));
  const text = await page.locator(".results").innerText();
  expect(
    text.match(/.{0,40}(undefined|NaN|`|treatment1|regime\d{2}|\b1 participants|least >).{0,40}/g),
    name,
  ).toBeNull();
}

test.each([...designs.values()])("$id checks each example and scenario", { timeout: 600_000 }, async (design) => {
  const page = await browser.site(design.id);
  for (const [index, { title }] of design.examples.entries()) {
    await field(page, "example").selectOption(String(index));
    await expectCheckToRun(page, title);
  }
  const scenarios = design.fields.scenario?.choices ?? [];
  // Scenarios are reached from an example that has one, where there is such an example.
  const start = Math.max(
    0,
    design.examples.findIndex(({ study }) => study.scenario),
  );
  for (const { value } of scenarios) {
    await field(page, "example").selectOption(String(start));
    await addFeature(page, "scenario");
    await field(page, "scenario").selectOption(value);
    // A scenario has no formula, so an example that was finding its size must be given one.
    if (!design.examples[start].study.scenario) {
      await field(page, "solveFor").selectOption("power");
      await field(page, "clusters").fill("18");
    }
    await expectCheckToRun(page, value);
  }
});
