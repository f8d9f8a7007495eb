import { expect, test } from "vitest";
import { openTab, useBrowser } from "../support/browser.ts";

const browser = useBrowser();

test("a rule for starting treatment is judged on a generated study", async () => {
  const page = await browser.site("treatment-length");
  await openTab(page, "Analyse a trial");
  await page.getByRole("button", { name: "Try a generated trial" }).click();
  await page.getByRole("button", { name: "Analyse", exact: true }).click();
  expect(await page.locator(".analysed").innerText()).toContain("The comparator never starts treatment.");
});
