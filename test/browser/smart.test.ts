import { expect, test } from "vitest";
import { addFeature, checkBySimulation, expectAccessible, field, resultOf, useBrowser } from "../support/browser.ts";

const browser = useBrowser();
const choose = (page, name, label) => field(page, name).selectOption({ label });
const expectSize = (page, size) =>
  expect.poll(async () => (await resultOf(page))?.solved.value, { timeout: 10_000 }).toBe(size);
const [screening, pilot] = ["All regimes, to screen for the best", "Nothing: a pilot that fills every path"];

test("each outcome and aim of a SMART is reached from the form", async () => {
  const page = await browser.site("smart");
  await choose(page, "outcome", "Binary (yes or no)");
  await expectSize(page, 319);
  await choose(page, "outcome", "Time to an event");
  await expectSize(page, 402);
  await choose(page, "outcome", "Continuous");
  await addFeature(page, "visits");
  await field(page, "times").fill("0, 6, 12");
  await field(page, "iac").fill("0.6");
  await expectSize(page, 201);
  await choose(page, "aim", screening);
  await expectSize(page, 436);
  await choose(page, "aim", pilot);
  await field(page, "responseRate").fill("0.7");
  await field(page, "minPerCell").fill("4");
  await expectSize(page, 74);
  await expectAccessible(page);
});

test("a cluster SMART is screened, piloted and simulated from the form", async () => {
  const page = await browser.site("cluster-smart");
  await choose(page, "aim", screening);
  await expect.poll(async () => (await resultOf(page))?.details.criticalValues?.length, { timeout: 10_000 }).toBe(3);
  await choose(page, "aim", pilot);
  await field(page, "responseRate").fill("0.7");
  await field(page, "minPerCell").fill("4");
  await expectSize(page, 66);
  expect(await checkBySimulation(page, 400)).toMatch(/the formula's 81.4%/);
});
