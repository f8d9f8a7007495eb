import { expect, test } from "vitest";
import { sensitivity } from "../../index.ts";
import { formatNumber } from "../../src/study/format.ts";
import { downloaded, expectAccessible, field, openTab, useBrowser } from "../support/browser.ts";

const browser = useBrowser();

test("a typed model is previewed, its mistake is pointed at, and it gives the library's learning curve", async () => {
  const model = "age = normal(0, 1)\ndrug = treatment(0.5)\ny = age + drug * (0.5 - age) + normal(0, 1)";
  const page = await browser.site("dynamic-regime");
  await field(page, "model").fill(model.replace("0.5 - age", "0.5 - agee"));
  await page.getByText('Line 3: "agee" is not defined above it. The names available are drug, age').waitFor();
  await field(page, "model").fill(model);
  await page.getByText("The rule for drug may use age.").waitFor();
  expect(await page.locator(".preview thead th").allInnerTexts()).toEqual(["Person", "age", "drug", "y"]);

  await openTab(page, "Learning curve");
  await field(page, "sizes").fill("50, 400");
  await field(page, "replicates").fill("20");
  await page.getByRole("button", { name: "Draw the learning curve" }).click();
  await page.locator(".learning svg").waitFor();
  expect(await page.locator(".learning thead th").allInnerTexts()).toEqual(
    expect.arrayContaining(["Q-learning", "Tree"]),
  );
  const study = { design: "dynamic-regime", model, n: 50, testSize: 20_000 };
  const { cells } = await sensitivity(study, { vary: { n: [50, 400] }, replicates: 20, workers: 1 });
  const regrets = cells.map(({ simulation }) => simulation.analyses.primary.details.regret);
  expect(regrets[1]).toBeLessThan(regrets[0] / 2);
  expect(await page.locator(".learning tbody td:nth-child(2)").allInnerTexts()).toEqual(
    regrets.map((it) => formatNumber(it, 4)),
  );
  await expectAccessible(page);

  await openTab(page, "Report");
  await page.getByLabel("A technical appendix").check();
  await page.getByText("Simulation settings").click();
  await field(page, "replicates").fill("10");
  const report = new TextDecoder().decode(await downloaded(page, "Save as Markdown"));
  expect(report).toContain(`| 400 | ${formatNumber(regrets[1], 4)} |`);
  expect(report).toContain("--learning-curve 50,400 --curve-replicates 20");
});
