import { expect, test } from "vitest";
import { calculate, simulate } from "../../index.ts";
import {
  calculatorIn,
  checkBySimulation,
  expectAccessible,
  field,
  openTab,
  resultOf,
  useBrowser,
} from "../support/browser.ts";
import { expectNear } from "../support/expect.ts";

const browser = useBrowser();
const adept = {
  design: "cluster-smart",
  smartType: "adept",
  randomisation: "blocked",
  responseRate: 0.2,
  effectSize: 0.3,
  clusterSize: 10,
  icc: 0.01,
};
const solvedIn = async (page) => (await resultOf(page)).solved.value;

test("opens on ADEPT, and follows what is typed", async () => {
  const page = await browser.site("cluster-smart");
  expect(await page.locator(".headline").innerText()).toMatch(/Clusters\s+59.*Participants\s+590.*Power\s+80\.6%/s);
  expect(await page.getByRole("img", { name: /./ }).count()).toBeGreaterThanOrEqual(2);
  for (const text of ["0.05", "0,05", "5%", "1/20"]) {
    await field(page, "icc").fill(text);
    expect(await solvedIn(page)).toBe(calculate({ ...adept, icc: 0.05 }).solved.value);
    expect(await field(page, "icc").inputValue()).toBe(text);
  }
});

test("a bad value marks its field, is kept, and takes the answer away", async () => {
  const page = await browser.site("cluster-smart");
  await field(page, "icc").fill("<b>high</b>");
  expect(await field(page, "icc").getAttribute("aria-invalid")).toBe("true");
  expect(await field(page, "clusterSize").getAttribute("aria-invalid")).toBe("false");
  expect(await field(page, "icc").inputValue()).toBe("<b>high</b>");
  expect(await page.locator(".error").innerText()).toMatch(
    /Intracluster correlation.*<b>high<\/b>.*at least 0 and below 1/,
  );
  expect(await calculatorIn(page).evaluate((element) => element.result)).toBeUndefined();
  await expectAccessible(page);
});

test("changing what is found, or how the effect is given, keeps the trial", async () => {
  const page = await browser.site("cluster-smart");
  await field(page, "solveFor").selectOption("power");
  expect(await field(page, "clusters").inputValue()).toBe("59");
  await field(page, "way-of-effectSize").selectOption({ label: "The outcome on each treatment path" });
  expectNear((await resultOf(page)).power, calculate(adept).power, 1e-6);
  await field(page, "smartType").selectOption("full");
  expect((await resultOf(page)).study.cells).toHaveLength(8);
  await expectAccessible(page);
});

test("works by keyboard alone", async () => {
  const page = await browser.site("cluster-smart");
  const focused = () =>
    calculatorIn(page).evaluate(({ shadowRoot: { activeElement } }) => activeElement?.name || activeElement?.innerText);
  async function tabTo(name) {
    for (let presses = 0; presses < 60 && (await focused()) !== name; presses++) await page.keyboard.press("Tab");
    expect(await focused()).toBe(name);
  }
  await tabTo("clusterSize");
  await page.keyboard.type("25");
  expect(await solvedIn(page)).toBe(calculate({ ...adept, clusterSize: 25 }).solved.value);
  await tabTo("Check by simulation");
  await page.keyboard.press("Enter");
  await page.locator(".verdict .notice").first().waitFor();
});

test("the check ends in a sentence, and counts what the library counts", async () => {
  const page = await browser.site("cluster-smart");
  expect(await checkBySimulation(page)).toMatch(/Simulated power is [\d.]+%.*the formula's 80\.6%.*holds its 5% level/);
  const [inPage, inNode] = await Promise.all([
    calculatorIn(page).evaluate((element) => element.simulate({ replicates: 500, seed: 9 })),
    simulate(adept, { replicates: 500, seed: 9 }),
  ]);
  expect(inPage.analyses.primary.power).toBe(inNode.analyses.primary.power);
  expectNear(inPage.analyses.primary.bias, inNode.analyses.primary.bias, 1e-12);
});

test("a long check fills in live, and stops on Cancel or on a change", async () => {
  const page = await browser.site("cluster-smart", { colorScheme: "dark" });
  const start = async () => {
    await calculatorIn(page).evaluate((element) => void element.simulate({ replicates: 1e7 }).catch(() => undefined));
    await page.getByText("Simulated power", { exact: true }).waitFor();
  };
  await start();
  await page.getByRole("button", { name: "Cancel" }).click();
  await expect.poll(() => page.workers().length).toBe(0);
  await start();
  await field(page, "icc").fill("0.02");
  await expect.poll(() => page.workers().length).toBe(0);
  expect(await page.locator(".rates").count()).toBe(0);
  await expectAccessible(page);
});

test("the banner leads to a warning from another tab, and shows a simulated answer where there is no formula", async () => {
  const page = await browser.embed(
    `<trialwright-calculator study='{"test":"z","effectSize":0.6}'></trialwright-calculator>`,
    { width: 360 },
  );
  const [{ message }] = (await resultOf(page)).warnings;
  await openTab(page, "Report");
  await page.getByRole("button", { name: /^Read \d warning/ }).click();
  const warning = page.locator(".panel > .caution").first();
  expect(await warning.innerText()).toContain(message.split("`")[0]);
  await expect.poll(async () => Math.abs((await warning.boundingBox()).y - 400)).toBeLessThan(200);

  const { study, analyses } = await calculatorIn(page).evaluate((calculator) => {
    Object.assign(calculator, { design: "dynamic-regime", study: undefined });
    return calculator.simulate({ replicates: 10 });
  });
  const share = (100 * analyses.primary.details.withinTolerance).toFixed(1).replace("100.0", ">99.9");
  expect(await page.locator(".headline .value").allInnerTexts()).toEqual([String(study.n), `${share}%`]);
});
