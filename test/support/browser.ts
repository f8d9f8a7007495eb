import { readFileSync } from "node:fs";
import { createRequire } from "node:module";
import { afterAll, beforeAll, expect, onTestFinished } from "vitest";
import { launchChromium } from "../../scripts/browser/chromium.js";
import { serve } from "../../scripts/browser/serve.js";

const axe = readFileSync(createRequire(import.meta.url).resolve("axe-core/axe.min.js"), "utf8");

/** Starts Chromium and a server of dist/ for a test file. An uncaught error on any page fails its test. */
export function useBrowser() {
  let browser, cdn, host;
  let hostPages = 0;
  beforeAll(
    async () =>
      void ([browser, cdn, host] = await Promise.all([launchChromium(), serve("dist"), serve("test/browser")])),
  );
  afterAll(async () => {
    await browser?.close();
    cdn?.close();
    host?.close();
  });

  async function visit(url, { width = 1400, prepare, confirms = false, ...options } = {}) {
    const context = await browser.newContext({ viewport: { width, height: 900 }, ...options });
    const page = await context.newPage();
    const errors = [];
    page.setDefaultTimeout(60_000);
    page.on("pageerror", (error) => errors.push(error.message));
    onTestFinished(async () => {
      await context.close();
      expect(errors).toEqual([]);
    });
    // A browser that is saving data starts no simulation unasked, which spares the tests that need none.
    if (!confirms)
      await page.addInitScript(() => Object.defineProperty(navigator, "connection", { value: { saveData: true } }));
    await prepare?.(page);
    await page.goto(url);
    return page;
  }

  return {
    visit,
    /** The origin that serves dist/. */
    origin: () => cdn.origin,
    /** The site's page for a design, once its form shows. */
    async site(design, options) {
      const page = await visit(`${cdn.origin}/site/?design=${design}`, options);
      await page.locator("trialwright-calculator form").first().waitFor();
      return page;
    },
    /** A page on another origin that embeds the script. `files` are further responses from that origin, by path. */
    async embed(body, { headers, head = "", files = {}, ...options } = {}) {
      const path = `/page-${++hostPages}.html`;
      const script = `<script type="module" src="${cdn.origin}/embed/trialwright.js"></script>`;
      const page = `<!doctype html><html lang="en"><head><meta name="viewport" content="width=device-width"><title>A study</title>${script}${head}</head><body><main><h1>A study</h1>${body}</main></body></html>`;
      host.pages.set(path, { body: page, headers });
      for (const [name, text] of Object.entries(files)) host.pages.set(name, { body: text });
      return visit(host.origin + path, options);
    },
  };
}

export const calculatorIn = (page) => page.locator("trialwright-calculator").first();

/** The form's control for a key or a path, such as `icc` or `cells[0].mean`. */
export const field = (page, name) => page.locator(`[name="${name}"]`).first();

/** Adds a section to the trial, such as "losses", unless it is there already. */
export async function addFeature(page, id) {
  await page
    .locator(".additions")
    .first()
    .evaluate((details) => (details.open = true));
  if ((await field(page, `add-${id}`).count()) > 0) await field(page, `add-${id}`).click();
}

/** The calculator's answer, once it has one. */
export async function resultOf(page) {
  await page.locator(".headline dl").first().waitFor();
  return calculatorIn(page).evaluate((element) => element.result);
}

/** Clicks "Check by simulation", and gives the text that it ends with. */
export async function checkBySimulation(page, replicates) {
  const card = page.locator(".check").first();
  if (replicates) {
    await card
      .locator("details")
      .first()
      .evaluate((details) => (details.open = true));
    await field(card, "replicates").fill(String(replicates));
  }
  await card.getByRole("button", { name: "Check by simulation" }).click();
  await card.locator(".verdict .notice").first().waitFor();
  return card.locator(".verdict").innerText();
}

/**
 * With every fold open, the page passes axe and does not scroll sideways. `within` limits axe to a part of the
 * calculator, and `rules` to some of its rules, where the rest has been checked.
 */
export async function expectAccessible(page, { within, rules } = {}) {
  await page.locator("details").evaluateAll((all) => all.forEach((details) => (details.open = true)));
  if (await page.evaluate(() => !globalThis.axe)) await page.evaluate(axe);
  const violations = await page.evaluate(
    async ([context, runOnly]) =>
      (await globalThis.axe.run(context ?? document, { runOnly, resultTypes: ["violations"] })).violations,
    [within && { fromShadowDom: ["trialwright-calculator", within] }, rules],
  );
  expect(violations.map(({ id, nodes }) => `${id}: ${nodes[0].html} ${nodes[0].failureSummary}`)).toEqual([]);
  expect(await page.evaluate(() => document.documentElement.scrollWidth - innerWidth)).toBeLessThanOrEqual(0);
}

export const openTab = (page, name) => page.getByRole("tab", { name, exact: true }).first().click();

/** Clicks a button, and gives the bytes of the file that it saves. */
export async function downloaded(page, name) {
  const [download] = await Promise.all([
    page.waitForEvent("download"),
    page.getByRole("button", { name }).first().click(),
  ]);
  return readFileSync(await download.path());
}

export const upload = (page, input, name, text) =>
  field(page, input).setInputFiles({ name, mimeType: "text/plain", buffer: Buffer.from(text) });

export const expectSize = (page, size) =>
  expect.poll(async () => (await resultOf(page))?.solved.value, { timeout: 10_000 }).toBe(size);
