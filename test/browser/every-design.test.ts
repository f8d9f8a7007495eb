import { readFileSync } from "node:fs";
import { gzipSync } from "node:zlib";
import { describe, expect, test } from "vitest";
import { readStudy } from "../../calculators/read-study.ts";
import { designs } from "../../calculators/registry.ts";
import { expectAccessible, field, openTab, useBrowser } from "../support/browser.ts";

const browser = useBrowser();

describe.each([...designs.values()])("$id", (design) => {
  test("shows its first answer after at most 80 KB of script", async () => {
    const paths = [];
    const prepare = (page) => page.on("request", (request) => paths.push(new URL(request.url()).pathname));
    const page = await browser.embed(`<trialwright-calculator design="${design.id}"></trialwright-calculator>`, {
      prepare,
    });
    await page.locator("form").waitFor();
    // A slow formula runs on a worker, whose script is fetched once the form is showing.
    const isSlow = design.isSlow?.(readStudy(design, { design: design.id, ...design.examples[0].study }));
    const scripts = paths.filter((path) => path.startsWith("/embed/") && !(isSlow && /worker|background/.test(path)));
    expect(
      scripts.reduce((total, path) => total + gzipSync(readFileSync(`dist${path}`)).length, 0),
    ).toBeLessThanOrEqual(80_000);
  });

  test("passes axe wide and narrow, and opens each tab and example without complaint", async () => {
    const page = await browser.site(design.id);
    await page.locator(".check").waitFor();
    await expectAccessible(page);
    await page.setViewportSize({ width: 360, height: 800 });
    await expect.poll(() => page.evaluate(() => document.documentElement.scrollWidth)).toBe(360);
    await expectAccessible(page);
    for (const tab of (await page.getByRole("tab").allInnerTexts()).toReversed()) {
      await openTab(page, tab);
      await page.locator(".panel .card").first().waitFor();
      await page.locator("progress").first().waitFor({ state: "detached" });
      if (tab === "Analyse a trial") {
        await page.getByRole("button", { name: "Try a generated trial" }).click();
        await page.getByRole("button", { name: "Analyse", exact: true }).click();
        await page.locator(".analysed, .notice.bad").first().waitFor();
        await expectAccessible(page);
      }
      expect([tab, ...(await page.locator(".notice.bad, .error").allInnerTexts())]).toEqual([tab]);
    }
    for (let example = 1; example < design.examples.length; example++) {
      await field(page, "example").selectOption(String(example));
      expect(await page.locator(".notice.bad, .error").allInnerTexts()).toEqual([]);
    }
  });
});
