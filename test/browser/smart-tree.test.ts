// A planner draws a tree in their own words, and takes away a confirmed size and a report.
import { expect, test } from "vitest";
import { calculate } from "../../index.ts";
import { addFeature, downloaded, expectAccessible, expectSize, openTab, useBrowser } from "../support/browser.ts";

const browser = useBrowser();
const tree = [
  { name: "App", responseRate: 0.4, nonResponders: ["Coach", "Text"] },
  { name: "Group", responseRate: 0.5, nonResponders: ["Coach", "Text"] },
  { name: "Usual care" },
];

test("a tree that is built by hand is sized, confirmed and reported in its own names", async () => {
  const page = await browser.site("smart");
  const box = (name) => page.getByRole("textbox", { name, exact: true });
  const press = (name) => page.getByRole("button", { name, exact: true }).click();
  await addFeature(page, "tree");
  for (const [at, { name, responseRate, nonResponders }] of tree.slice(0, 2).entries()) {
    await box(`First treatment ${at + 1}`).fill(name);
    await box(`Response rate to ${name}`).fill(String(responseRate));
    for (const [option, text] of nonResponders.entries())
      await box(`Option ${option + 1} for non-responders to ${name}`).fill(text);
  }
  await press("Add a first treatment");
  await press("Compare 1st: App, then Text for non-responders");
  await press("Compare 2nd: Usual care");
  await addFeature(page, "aims");
  await page.getByLabel("Which secondary aims").selectOption({ label: "Every comparison in the trial" });
  const study = { design: "smart", effectSize: 0.4, tree, compare: ["App,Text", "Usual care"] };
  const { value: size } = calculate(study).solved;
  await expectSize(page, size);

  await box("First treatment 1").fill("Phone");
  await page.locator(".paragraph", { hasText: "“Phone, then Text for non-responders” and “Usual care”" }).waitFor();
  await expectSize(page, size);
  await page.getByRole("row", { name: /^Starting on Phone against starting on Group/ }).waitFor();
  await page.locator(".standing").click();
  await page.locator(".standing.confirmed").waitFor();
  await expectAccessible(page);

  await openTab(page, "Report");
  await page.locator(".document", { hasText: "Table of aims" }).waitFor();
  const report = new TextDecoder().decode(await downloaded(page, "Save as Markdown"));
  for (const words of [`${size} participants`, "Phone", "Group", "Coach", "Usual care", "simulated trials"])
    expect(report).toContain(words);
  expect(report.replace(/data:[^)]+/g, "")).not.toMatch(/\bApp\b|\p{Co}/u);
}, 120_000);
