import { test } from "vitest";
import { designs } from "../../calculators/core/registry.ts";
import { field, useBrowser } from "../support/browser.ts";
import { editAtRandom, watchWorkers } from "../support/random-edits.ts";

const browser = useBrowser();

test.each([...designs.values()])("$id keeps what was typed, and each tab follows it", async ({ id, examples }) => {
  const page = await browser.site(id, { prepare: watchWorkers });
  // EXAMPLES=all starts from every example in turn, which takes about ten minutes.
  for (const index of process.env.EXAMPLES === "all" ? examples.keys() : [0]) {
    await field(page, "example").selectOption(String(index));
    await editAtRandom(page, `${id} ${index}`, { steps: index === 0 ? 30 : 15, checksTabs: index === 0 });
  }
});
