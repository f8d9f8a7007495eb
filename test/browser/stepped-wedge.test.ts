import { expect, test } from "vitest";
import { calculate } from "../../index.ts";
import { addFeature, checkBySimulation, expectAccessible, field, resultOf, useBrowser } from "../support/browser.ts";
import { expectNear } from "../support/expect.ts";

const browser = useBrowser();
const cell = (page, sequence, period) => page.getByRole("button", { name: `Sequence ${sequence}, period ${period}:` });
const upload = (page, text) =>
  field(page, "layout-file").setInputFiles({ name: "plan.csv", mimeType: "text/csv", buffer: Buffer.from(text) });

test("the grid is edited by mouse and keyboard, shaded, and simulated", async () => {
  const page = await browser.site("stepped-wedge");
  await page.getByText("Edit the grid").click();
  await cell(page, 1, 2).click();
  for (const key of ["ArrowDown", "ArrowRight", "Delete", "ArrowDown", "ArrowRight", "0", "Space"])
    await page.keyboard.press(key);
  const layout = [
    [0, null, 1, 1, 1],
    [0, 0, null, 1, 1],
    [0, 0, 0, 1, 1],
    [0, 0, 0, 0, 1],
  ];
  const expected = calculate({
    design: "stepped-wedge",
    layout,
    effectSize: 0.25,
    clusterSize: 20,
    icc: 0.05,
    cac: 0.8,
  });
  await expect.poll(async () => (await resultOf(page)).study).toEqual(expected.study);
  expectNear((await resultOf(page)).power, expected.power, 1e-9);

  await page.getByLabel("Shade by information").check();
  const rise = (100 * (expected.details.informationContent[3][3] - 1)).toFixed(1);
  expect(await cell(page, 4, 4).getAttribute("aria-label")).toContain(`control, information +${rise}%`);
  await expectAccessible(page);
  expect(await checkBySimulation(page, 400)).toMatch(/power/i);
});

test("a layout loads from a file; a bad file or a hopeless layout says why", async () => {
  const page = await browser.site("stepped-wedge");
  await upload(page, "Sequence;Jan;Feb;Mar\r\nEarly;0;0,5;1\r\nLate;0;0;\r\n");
  await expect
    .poll(async () => (await resultOf(page)).study.layout)
    .toEqual([
      [0, 0.5, 1],
      [0, 0, null],
    ]);
  await upload(page, "0,1,1\n0,x,1\n");
  expect(await page.locator(".error").innerText()).toContain('Row 2, column 2 holds "x"');
  await upload(page, "0,1,1\n0,1,1\n");
  await expect
    .poll(() => page.locator(".error").allInnerTexts())
    .toEqual([expect.stringContaining("cannot be told from time")]);
});

test("turning to listed clusters, known sizes and a binary outcome keeps an answer", async () => {
  const page = await browser.site("stepped-wedge");
  const { power } = await resultOf(page);
  for (const id of ["sizes", "sequences"]) await addFeature(page, id);
  for (const way of ["way-of-clusterSize", "way-of-clusters"]) {
    await field(page, way).selectOption("1");
    expectNear((await resultOf(page)).power, power, 1e-9);
    if (way === "way-of-clusterSize") await field(page, way).selectOption("0");
  }
  await field(page, "outcome").selectOption("binary");
  expect((await resultOf(page)).study).toMatchObject({ formula: "marginal", clustersPerSequence: [5, 5, 5, 5] });
});
