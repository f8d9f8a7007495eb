import { expect, test } from "vitest";
import { field, openTab, useBrowser } from "../support/browser.ts";

const browser = useBrowser();

test("one click runs the stress test, whose rows can be changed", async () => {
  const page = await browser.site("two-arm");
  await openTab(page, "Stress test");
  const run = async () => {
    await page.getByRole("button", { name: "Run the stress test" }).click();
    await page.locator(".stress svg").waitFor();
    return page.locator(".stress svg").textContent();
  };
  expect(await run()).toContain("Smaller effect (difference in means 4, planned 5)");
  await page.getByText("Change the departures").click();
  await field(page, "departure0.difference").fill("3");
  await page.getByLabel("Skewed outcome").uncheck();
  const edited = await run();
  expect([edited.includes("difference in means 3"), edited.includes("Skewed")]).toEqual([true, false]);
});
