// A user who changes their mind: seeded sequences of edits, after each of which going back must restore everything.
import seedrandom from "seedrandom";
import { expect } from "vitest";
import { fromLink } from "../../index.ts";
import { calculatorIn, field, openTab } from "./browser.ts";

/** Records the studies that the page hands to its workers. */
export const watchWorkers = (page) =>
  page.addInitScript(() => {
    const { postMessage } = Worker.prototype;
    globalThis.sent = [];
    Worker.prototype.postMessage = function (message, ...rest) {
      const studyIn = (it) => it?.study ?? Object.values(it ?? {}).find((inner) => inner?.study)?.study;
      if (studyIn(message)) globalThis.sent.push(studyIn(message));
      return postMessage.call(this, message, ...rest);
    };
  });

/** Makes one edit, if given, as the browser would report it, and reads the whole form and the answer. */
const act = (page, edit) =>
  calculatorIn(page).evaluate(async (calculator, edit) => {
    const root = calculator.shadowRoot;
    if (edit) {
      const target = edit.button
        ? [...root.querySelectorAll("form button")].find(
            (it) => (it.name || it.ariaLabel || it.innerText) === edit.button,
          )
        : root.querySelectorAll(`form [name="${edit.name}"]:is(input, select, textarea)`)[edit.at];
      if (edit.button || target.type === "checkbox") target.click();
      else {
        target.value = edit.value;
        target.dispatchEvent(new Event(target.options ? "change" : "input", { bubbles: true }));
        target.dispatchEvent(new Event("focusout", { bubbles: true }));
      }
    }
    await calculator.updateComplete;
    while (root.querySelector("form .loading")) await new Promise((resolve) => setTimeout(resolve, 10));
    const boxes = [...root.querySelectorAll("form [name]:is(input:not([type=file]), select, textarea)")];
    const texts = (selector) =>
      [...root.querySelectorAll(selector)].map((it) => it.textContent.replace(/\s+/g, " ").trim());
    const headline = texts(".headline")[0];
    return {
      boxes: boxes.map((box) => ({
        name: box.name,
        at: boxes.filter(({ name }) => name === box.name).indexOf(box),
        type: box.type,
        value: box.type === "checkbox" ? box.checked : box.value,
        options: box.options && [...box.options].map(({ value }) => value),
      })),
      grid: texts(".layout-grid button").join(),
      buttons: [...root.querySelectorAll("form button:enabled")].map((it) => it.name || it.ariaLabel || it.innerText),
      errors: texts(".error, .notice.bad"),
      // A slow answer is compared only where it has come in time.
      answer: headline.includes("Working it out") ? undefined : { headline, study: calculator.result?.study },
    };
  }, edit);

function expectSame(now, then, story) {
  // A named layout's grid is drawn only while its fold is open, which a reload does not keep.
  const entered = ({ boxes, grid }) => [
    now.grid && then.grid && grid,
    ...boxes.flatMap(({ name, value }) => (name === "example" ? [] : `${name}=${value}`)),
  ];
  expect(entered(now), story.join("; ")).toEqual(entered(then));
  if (now.answer && then.answer) expect(now.answer, story.join("; ")).toEqual(then.answer);
}

function expectPlain({ errors }, story) {
  const unplain =
    /could not be shown|Something went wrong|[`{]|\[\d|\d{10}|(,000){3}|NaN|undefined|null\b|not a known key/;
  expect(
    errors.filter((text) => unplain.test(text)),
    story.join("; "),
  ).toEqual([]);
}

/** Each tab's work, begun after the last edit, is on the study that the form shows. */
async function expectTabsToFollow(page, shown, story) {
  await openTab(page, "Report");
  const study = fromLink(await field(page, "link").inputValue());
  for (const { name, type, value } of shown.boxes) {
    if (type === "text" && typeof study[name] === "number")
      expect(study[name], `${name}: ${story}`).toBe(Number(value));
  }
  const { version, solveFor, ...inputs } = study;
  if (shown.answer.study) expect(shown.answer.study, story.join("; ")).toMatchObject(inputs);
  for (const tab of await page.getByRole("tab").allInnerTexts()) {
    if (tab === "Inputs from data") continue;
    await page.evaluate(() => (globalThis.sent.length = 0));
    await openTab(page, tab);
    await page.locator(".panel .card").first().waitFor();
    const hasSpoken = () => page.evaluate(() => globalThis.sent.length > 0);
    const start = page.locator(".panel .actions > button:enabled", {
      hasText: /^(Check|Run|Compare|Draw|Work|Simulate|Save as HTML)/,
    });
    await start
      .first()
      .click({ timeout: 300 })
      .catch(() => undefined);
    await expect
      .poll(async () => (await hasSpoken()) || (await page.locator(".panel progress").count()) === 0)
      .toBe(true);
    const [sent] = await page.evaluate(() => globalThis.sent);
    // A tool may set the size, or vary the inputs that it is about, but only after it has been given the study.
    if (sent && tab !== "Learning curve") expect(sent, `${tab}: ${story.join("; ")}`).toMatchObject(inputs);
    else if (sent) expect({ ...sent, n: inputs.n }, `${tab}: ${story.join("; ")}`).toMatchObject(inputs);
    await page
      .locator(".panel")
      .evaluate((panel) => [...panel.querySelectorAll("button")].find((it) => it.innerText === "Cancel")?.click());
  }
  await openTab(page, "Answer");
}

export async function editAtRandom(page, seed, { steps, checksTabs }) {
  const random = seedrandom(seed);
  const pick = (items) => items[Math.floor(random() * items.length)];
  const story = [seed];
  let state = await act(page);
  let lastValid = 0;
  async function edit(change) {
    story.push(change.button ?? `${change.name}=${change.value}`);
    expectPlain((state = await act(page, change)), story);
    // A box shows what was put in it. Two lists only add to a value.
    const box = state.boxes.find(({ name, at }) => name === change.name && at === change.at);
    if (box && box.type !== "checkbox" && !/^(truth$|stages\[)/.test(box.name))
      expect(box.value, story.join("; ")).toBe(change.value);
  }
  const boxesOf = (type) =>
    state.boxes.filter((box) => box.type.startsWith(type) && !["example", "truth"].includes(box.name));
  const buttonsLike = (pattern) => state.buttons.filter((name) => pattern.test(name));
  const otherOption = ({ name, at, options, value }) => ({
    name,
    at,
    value: pick(options.filter((it) => it !== value)) ?? value,
  });
  const retyped = (box) => ({
    ...box,
    value: String(Number((Number(box.value || 0.1) * (Number.isInteger(Number(box.value)) ? 2 : 0.93)).toPrecision(4))),
  });
  const numberBox = () => pick(boxesOf("text").filter(({ value }) => Number.isFinite(Number(value))));

  /** Each makes some edits. Those that return true have gone back to where they began. */
  const moves = [
    async function switchAndReturn(box = pick(boxesOf("select"))) {
      if (!box) return;
      // A list of terms adds to a value, and does not hold one.
      if (/^stages\[/.test(box.name)) return;
      for (let times = 1 + Math.floor(3 * random()); times > 0; times--)
        await edit(otherOption(state.boxes.find(({ name }) => name === box.name) ?? box));
      await edit(box);
      return true;
    },
    () => moves[0](state.boxes.find(({ name }) => name === "solveFor")),
    () => moves[0](pick(boxesOf("select").filter(({ name }) => /^(outcome|layout|way-of)/.test(name)))),
    async function switchAndStay(box = pick(boxesOf("select"))) {
      if (box) await edit(otherOption(box));
    },
    async function type(box = numberBox()) {
      if (box) await edit(retyped(box));
    },
    async function emptyAndRetype(box = numberBox()) {
      if (!box) return;
      await edit({ ...box, value: pick(["abc", "-1", "1e40", retyped(box).value]) });
      await edit({ ...box, value: "" });
      if (box.value !== "") await edit(box);
      return true;
    },
    async function tickAndUntick(box = pick(boxesOf("checkbox").filter(({ name }) => name !== "compare"))) {
      if (!box) return;
      await edit(box);
      await edit(box);
      return true;
    },
    async function add(button = pick(buttonsLike(/^add-/))) {
      if (button) await edit({ button });
      const truth = state.boxes.find(({ name }) => name === "truth");
      if (truth) await edit(otherOption(truth));
    },
    async function removeAndAdd(button = pick(buttonsLike(/^remove-/))) {
      if (!button) return;
      await edit({ button });
      const back = button.replace("remove", "add");
      await edit({ button: state.buttons.includes(back) ? back : "Undo" });
      return true;
    },
    async function pressAndUndo(button = pick(buttonsLike(/^(Sequence|Add |Move |Remove [a-z]|Merge)/))) {
      if (!button) return;
      await edit({ button });
      for (const step of random() < 0.5 ? ["Undo"] : ["Undo", "Redo"]) await edit({ button: step });
      return story.at(-1) === "Undo";
    },
    async function exampleAndUndo() {
      await edit(otherOption(state.boxes.find(({ name }) => name === "example")));
      await edit({ button: "Undo" });
      return true;
    },
  ];

  for (let step = 0; step < steps; step++) {
    const before = state;
    if (await pick(moves)()) expectSame(state, before, story);
    if (state.errors.length === 0) lastValid = step;
    // A user mends a form that has been wrong for a while.
    else if (step - lastValid > 2)
      while (state.errors.length > 0 && state.buttons.includes("Undo")) await edit({ button: "Undo" });
  }

  const last = state;
  await page.reload();
  await page.locator("form").waitFor();
  story.push("reload");
  expectSame((state = await act(page)), last, story);
  if (checksTabs && state.errors.length === 0 && state.answer) await expectTabsToFollow(page, state, story);
}

/** Undo reaches the very start, and redo the very end. */
export async function expectHistoryToHold(page) {
  const first = await act(page);
  const boxes = first.boxes.filter(({ type, value }) => type === "text" && Number(value) > 0).slice(0, 3);
  for (const box of boxes) await act(page, { ...box, value: `${box.value}1` });
  const last = await act(page, { name: "example", at: 0, value: "1" });
  for (const [button, end] of [
    ["Undo", first],
    ["Redo", last],
  ]) {
    let state = await act(page);
    while (state.buttons.includes(button)) state = await act(page, { button });
    expectSame(state, end, [button]);
  }
}
