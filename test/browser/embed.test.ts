import { expect, test } from "vitest";
import { calculate } from "../../index.ts";
import { calculatorIn, checkBySimulation, field, resultOf, useBrowser } from "../support/browser.ts";

const browser = useBrowser();
const element = `<trialwright-calculator design="cluster-smart" study='{"icc":0.05}' locked="icc"></trialwright-calculator>`;

test("one script tag from another origin gives a calculator that simulates on workers and leaves its host alone", async () => {
  const [requests, workers] = [[], []];
  const prepare = (page) =>
    page.on("request", (request) => requests.push(request)).on("worker", (worker) => workers.push(worker));
  const page = await browser.embed(element, { prepare });
  const address = page.url();
  const { study, solved } = await resultOf(page);
  expect(study).toMatchObject({ icc: 0.05, smartType: "adept" });
  expect(solved.value).toBe(calculate(study).solved.value);
  expect(await field(page, "icc").isEditable()).toBe(false);
  expect(await checkBySimulation(page)).toContain("Simulated power is");
  expect(workers).not.toEqual([]);

  const isOwnCode = (url) => url.startsWith(`${browser.origin()}/embed/`) || url.startsWith("blob:") || url === address;
  expect(requests.map((request) => request.url()).filter((url) => !isOwnCode(url))).toEqual([]);
  expect(
    await page.evaluate(() => [location.href, localStorage.length, sessionStorage.length, document.cookie]),
  ).toEqual([address, 0, 0, ""]);
});

test("where the policy forbids workers, it simulates on the main thread", async () => {
  const headers = {
    "content-security-policy": `default-src 'none'; script-src ${browser.origin()}; worker-src 'none'`,
  };
  const page = await browser.embed(element, { headers });
  expect(await checkBySimulation(page)).toContain("Simulated power is");
  expect(page.workers()).toEqual([]);
  expect(await page.locator(".headline").evaluate((box) => getComputedStyle(box).backgroundColor)).toBe(
    "rgb(10, 104, 112)",
  );
});

test("survives being loaded twice and hostile CSS, and takes its theme from properties", async () => {
  const head = `<script type="module" src="${browser.origin()}/embed/trialwright.js?again"></script>
    <style>html { font-size: 4px } * { color: red !important; font-size: 40px !important; text-transform: uppercase !important; --trialwright-accent: rgb(80, 0, 80) }</style>`;
  const page = await browser.embed(element, { head });
  await resultOf(page);
  const style = (selector, name) =>
    page
      .locator(selector)
      .first()
      .evaluate((box, name) => getComputedStyle(box)[name], name);
  expect(await style(".help", "fontSize")).toBe("13px");
  expect(await style(".help", "textTransform")).toBe("none");
  expect(await style(".headline", "backgroundColor")).toBe("rgb(80, 0, 80)");
});

test("takes a study as a property, and announces each answer", async () => {
  const page = await browser.embed(element);
  await resultOf(page);
  const announced = await calculatorIn(page).evaluate(
    (calculator) =>
      new Promise((resolve) => {
        document.addEventListener("trialwright-result", ({ detail }) => resolve(detail));
        calculator.study = { difference: 4, sd: 10 };
      }),
  );
  expect(announced.study).toMatchObject({ difference: 4, sd: 10, icc: 0.01 });
});

test.each([
  ['design="cluster-smrat"', 'Did you mean "cluster-smart"?'],
  ["study='{icc}'", "not valid JSON"],
  [`study='{"iccc":0.1}'`, 'Did you mean "icc"?'],
  ['theme="drak"', 'Did you mean "dark"?'],
  ['locked="ic"', 'Did you mean "icc"?'],
])("says what is wrong with %s", async (attribute, message) => {
  const page = await browser.embed(`<trialwright-calculator ${attribute}></trialwright-calculator>`);
  expect(await page.locator(".notice.bad").first().innerText()).toContain(message);
});
