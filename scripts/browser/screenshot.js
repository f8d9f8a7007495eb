// Pictures the built site: node scripts/browser/screenshot.js FILE.png [--design ID] [--study JSON] [--width 1400] [--height N]
// [--simulate] [--unfold] [--dark] [--click TEXT]... [--page QUERY] [--upload FILE]
// Without --height the whole page is taken.
import { parseArgs } from "node:util";
import { launchChromium } from "./chromium.js";
import { serve } from "./serve.js";

const text = { type: "string" };
const flag = { type: "boolean" };
const { values, positionals } = parseArgs({
  allowPositionals: true,
  options: {
    design: text,
    study: text,
    width: text,
    height: text,
    simulate: flag,
    unfold: flag,
    dark: flag,
    page: text,
    upload: text,
    click: { ...text, multiple: true },
  },
});

const [browser, site] = await Promise.all([launchChromium(), serve("dist/site")]);
try {
  const viewport = { width: Number(values.width ?? 1400), height: Number(values.height ?? 900) };
  const page = await browser.newPage({ viewport, colorScheme: values.dark ? "dark" : "light" });
  page.on("pageerror", (error) => console.error(error));
  await page.goto(`${site.origin}/?${values.page ?? `design=${values.design ?? "cluster-smart"}`}`);
  const calculator = page.locator("trialwright-calculator").first();
  const settled = async () => {
    if (values.page === undefined) await calculator.evaluate((element) => element.updateComplete);
    await page.waitForTimeout(700);
    await page.locator("progress").first().waitFor({ state: "detached", timeout: 300_000 });
    await page.locator(".standing.checking").waitFor({ state: "detached", timeout: 300_000 });
  };
  await settled();
  if (values.study) await calculator.evaluate((element, study) => element.setAttribute("study", study), values.study);
  await settled();
  for (const name of [...(values.simulate ? ["Check by simulation"] : []), ...(values.click ?? [])]) {
    await page.getByText(name, { exact: true }).first().click();
    await settled();
  }
  if (values.upload) {
    await page.locator("input[type=file]").last().setInputFiles(values.upload);
    await settled();
  }
  if (values.unfold)
    await page.locator("details").evaluateAll((all) => all.forEach((details) => (details.open = true)));
  await page.evaluate(() => scrollTo(0, 0));
  await page.mouse.move(0, 0);
  await page.screenshot({ path: positionals[0], fullPage: !values.height });
} finally {
  await browser.close();
  site.close();
}
