import { expect, test } from "vitest";
import { calculate } from "../../index.ts";
import { checkBySimulation, field, openTab, resultOf, useBrowser } from "../support/browser.ts";

const browser = useBrowser();
const sizeOn = (page) => expect.poll(async () => (await resultOf(page)).solved.value);

test("a two-arm trial is sized for each outcome in turn, and checked", async () => {
  const page = await browser.site("two-arm");
  await sizeOn(page).toBe(128);
  for (const outcome of ["survival", "count", "binary"]) {
    await field(page, "outcome").selectOption(outcome);
    await expect.poll(async () => (await resultOf(page)).study.outcome).toBe(outcome);
  }
  await field(page, "treatedRisk").fill("0.5");
  await sizeOn(page).toBe(
    calculate({ design: "two-arm", outcome: "binary", controlRisk: 0.3, treatedRisk: 0.5 }).solved.value,
  );
  expect(await checkBySimulation(page, 400)).toMatch(/power/i);
});

test("with few clusters, one click shows which analyses hold their level", async () => {
  const page = await browser.site("cluster-parallel");
  await sizeOn(page).toBe(34);
  await field(page, "difference").fill("6");
  await sizeOn(page).toBe(12);
  await openTab(page, "Compare analyses");
  await page.getByRole("button", { name: "Compare the analyses" }).click();
  await page.locator(".comparison svg").waitFor();
  expect(await page.locator(".comparison .notice").first().innerText()).toContain("plain sandwich");
});
