import { expect, test } from "vitest";
import { expectAccessible, field, openTab, upload, useBrowser } from "../support/browser.ts";

const browser = useBrowser();

const rows = Array.from({ length: 60 }, (_, row) =>
  [
    `P${row}`,
    ["Placebo", "Low", "High"][row % 3],
    row === 1 ? -99 : 40 + ((row * 7) % 31),
    row % 4 ? "F" : "M",
    1 + ((row * 11) % 17),
    Number(row % 5 === 0),
  ].join(),
);
const file = ["USUBJID,TRTP,AGE,SEX,AVAL,CNSR", ...rows].join("\n");

test("the page shows how it read a file, asks what the file leaves open, and says what it used", async () => {
  const page = await browser.site("two-arm");
  await openTab(page, "Analyse a trial");
  const card = page.locator(".analysis");
  await field(card, "method").selectOption("cox");
  await upload(page, "trial", "adtte.csv", file);
  for (const [key, column] of Object.entries({ time: "AVAL", status: "CNSR", treatment: "TRTP" }))
    await field(card, key).selectOption(column);
  const rowOf = (name) => card.locator(".data-preview tr", { hasText: name }).locator("td").allInnerTexts();
  expect(await rowOf("Used as")).toEqual(["Treatment", "Time", "Status", "not used", "not used", "not used"]);
  expect(await rowOf("Looks")).toEqual([
    "3 categories",
    "whole numbers",
    "0 or 1",
    "labels",
    "whole numbers",
    "2 categories",
  ]);

  await card.getByLabel('Code of an event: which in "CNSR"?').selectOption({ label: "0" });
  await card.getByRole("group", { name: "Treated arm: which" }).getByLabel("Low").check();
  await card.getByRole("group", { name: "Control arm: which" }).getByLabel("Placebo").check();
  for (const name of ["AGE", "SEX"])
    await card.getByRole("group", { name: "Covariates", exact: true }).getByLabel(name).check();
  await card.getByRole("button", { name: "Analyse" }).click();
  await card.getByText(/"AGE" holds -99 in 1 row/).waitFor();
  await page.getByText("Used 40 rows: 40 people and 32 events.").waitFor();
  await expectAccessible(page, { within: ".panel" });

  await field(card, "trial-missing").fill("-99");
  await field(card, "trial-missing").blur();
  await expect.poll(() => rowOf("Row 3")).toContain("–");
  await card.getByRole("button", { name: "Analyse" }).click();
  await page.getByText("Used 39 rows: 39 people and 31 events.").waitFor();

  // A code that was chosen for one column must not be applied to another.
  await field(card, "status").selectOption("SEX");
  expect(await field(card, "event").locator("option:checked").innerText()).toContain("Choose");
});
