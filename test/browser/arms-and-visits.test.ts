import { expect, test } from "vitest";
import { calculate } from "../../index.ts";
import {
  addFeature,
  checkBySimulation,
  expectAccessible,
  expectSize,
  field,
  resultOf,
  useBrowser,
} from "../support/browser.ts";

const browser = useBrowser();
const sizeOf = (study) => calculate(study).solved.value;

test("a cluster trial is given three arms, checked, and taken back to two", async () => {
  const page = await browser.site("cluster-parallel");
  await expectSize(page, 34);
  await field(page, "add-arms").waitFor({ state: "attached" });
  await addFeature(page, "arms");
  await field(page, "arms[0].name").fill("Tutoring");
  await field(page, "arms[0].difference").fill("5");
  await field(page, "arms[1].way").selectOption("effectSize");
  await field(page, "arms[1].effectSize").fill("0.6");
  const study = {
    design: "cluster-parallel",
    sd: 10,
    clusterSize: 25,
    icc: 0.05,
    arms: [{ difference: 5 }, { effectSize: 0.6 }],
  };
  await expectSize(page, sizeOf(study));
  await field(page, "allocationRatio").fill("2, 1, 1");
  await field(page, "multiplicity").selectOption("holm");
  await expectSize(page, sizeOf({ ...study, allocationRatio: [2, 1, 1], multiplicity: "holm" }));
  expect(await page.locator(".headline").first().innerText()).toContain("for Tutoring");
  expect(await checkBySimulation(page, 400)).toMatch(/power/i);
  await expectAccessible(page, { within: "form" });

  await field(page, "remove-arms").click();
  await expectSize(page, 34);
});

test("a trial is given visits, and then judged on its slope and as one of equivalence", async () => {
  const page = await browser.site("two-arm");
  await expectSize(page, 128);
  await field(page, "add-visits").waitFor({ state: "attached" });
  await addFeature(page, "visits");
  await field(page, "times").fill("0, 4, 8, 12");
  await field(page, "correlation").selectOption("ar1");
  await field(page, "iac").fill("0.7");
  await field(page, "retention").fill("1, 0.9, 0.8, 0.7");
  const study = { design: "two-arm", difference: 5, sd: 10, times: [0, 4, 8, 12], retention: [1, 0.9, 0.8, 0.7] };
  const correlated = { ...study, correlation: "ar1", iac: 0.7 };
  await expectSize(page, sizeOf(correlated));
  await page.getByText("The effect over the visits").first().waitFor();
  expect(await checkBySimulation(page, 400)).toMatch(/power/i);

  await field(page, "contrast").selectOption("slope");
  const lines = { interceptVariance: 50, slopeVariance: 30, residualVariance: 20 };
  for (const [key, value] of Object.entries(lines)) await field(page, key).fill(String(value));
  await expectSize(page, sizeOf({ ...study, sd: undefined, contrast: "slope", ...lines }));
  await field(page, "contrast").selectOption("last-visit");
  await expectSize(page, sizeOf(correlated));

  await addFeature(page, "margin");
  await field(page, "margin").fill("-9");
  await page.getByText("A lower mean is taken as worse").first().waitFor({ state: "attached" });
  await field(page, "margin.each").check();
  await expectSize(page, sizeOf({ ...correlated, margin: [-9, 9] }));
  expect((await resultOf(page)).study.margin).toEqual([-9, 9]);
});
