import { expect, test } from "vitest";
import { generate, toCsv } from "../../index.ts";
import { field, openTab, resultOf, upload, useBrowser } from "../support/browser.ts";

const browser = useBrowser();

test("regimes are sized from the form, and the sampler runs on a file with its trace", async () => {
  const page = await browser.site("transition-regimes");
  const { solved, study } = await resultOf(page);
  await field(page, "transitions.progression[2]").fill("0.6");
  await expect.poll(async () => (await resultOf(page)).solved.value).toBeLessThan(solved.value / 2);
  await openTab(page, "Analyse a trial");
  await upload(page, "trial", "trial.csv", toCsv(generate({ ...study, n: 60 })));
  await field(page, "estimator").selectOption({ label: "Bayesian nonparametric (DDP-GP)" });
  await page.locator(".analysis details").evaluateAll((all) => all.forEach((details) => (details.open = true)));
  await field(page, "iterations").fill("400");
  await field(page, "burnIn").fill("100");
  await page.getByRole("button", { name: "Analyse", exact: true }).click();
  expect(await page.locator(".analysed").innerText()).toContain("from 30 draws");
  await page.getByText("Draws of the difference").first().waitFor();
});
