import { once } from "node:events";
import { createServer } from "node:http";
import { text } from "node:stream/consumers";
import { expect, onTestFinished, test } from "vitest";
import { calculate, simulate } from "../../index.ts";
import { openInFirefox } from "../../scripts/browser/firefox.js";
import { serve } from "../../scripts/browser/serve.js";

/** Runs in Firefox, on the site's own origin, with the site in a frame and a small calculator beside it. */
async function drive() {
  const errors = [];
  const until = async (find) => {
    for (let tries = 0; tries < 1200; tries++) {
      if (find()) return find();
      await new Promise((resolve) => setTimeout(resolve, 50));
    }
    throw new Error(`Never found: ${find}`);
  };
  async function open(query) {
    const frame = Object.assign(document.createElement("iframe"), { src: `/site/${query}`, width: 1300, height: 800 });
    document.body.append(frame);
    await new Promise((resolve) => frame.addEventListener("load", resolve));
    frame.contentWindow.addEventListener("error", ({ message }) => errors.push(message));
    return frame.contentDocument;
  }
  const answered = (page) =>
    until(() => page.querySelector("trialwright-calculator")?.result && page.querySelector("trialwright-calculator"));
  async function type(calculator, name, value) {
    const box = await until(() => calculator.shadowRoot.querySelector(`[name="${name}"]`));
    box.value = value;
    box.dispatchEvent(new Event("input", { bubbles: true }));
    await calculator.updateComplete;
  }

  const home = await open("");
  await until(() => home.querySelector(".design"));
  const page = await open("?design=cluster-parallel");
  const calculator = await answered(page);
  await type(calculator, "icc", "10%");
  const simulation = await calculator.simulate({ replicates: 300, seed: 5 });
  for (const tab of calculator.shadowRoot.querySelectorAll("[role=tab]")) {
    tab.click();
    await calculator.updateComplete;
    await until(
      () => calculator.shadowRoot.querySelector(".panel .card") && !calculator.shadowRoot.querySelector("progress"),
    );
    errors.push(...[...calculator.shadowRoot.querySelectorAll(".notice.bad")].map((it) => it.textContent));
  }
  const list = await open("?page=studies");
  const link = await until(() => list.querySelector(".studies a"));
  sessionStorage.clear();
  const reopened = await answered(await open(link.search));
  const small = await answered(document);
  await type(small, "icc-slider", "0.1");
  return {
    errors,
    sizes: [calculator, reopened, small].map(({ result }) => result.solved.value),
    power: simulation.analyses.primary.power,
    banner: getComputedStyle(small.shadowRoot.querySelector(".headline")).backgroundColor,
    charts: small.shadowRoot.querySelectorAll("svg").length,
  };
}

test("Firefox sizes, simulates, opens every tab, keeps a study and shows a small calculator", async () => {
  const [site, listener] = [await serve("dist"), createServer().listen(0, "127.0.0.1")];
  await once(listener, "listening");
  const report = `(found) => fetch("http://127.0.0.1:${listener.address().port}", { method: "POST", mode: "no-cors", body: JSON.stringify(found) })`;
  site.pages.set("/smoke.html", {
    body: `<!doctype html><script type="module" src="/embed/trialwright.js"></script>
      <trialwright-calculator design="cluster-parallel" inputs="icc" sliders='{"icc":[0,0.2]}' figures="curve" tabs="none"></trialwright-calculator>
      <script type="module">(${drive})().catch((error) => ({ errors: [String(error)] })).then(${report})</script>`,
  });
  const close = openInFirefox(`${site.origin}/smoke.html`);
  onTestFinished(async () => {
    await close();
    site.close();
    listener.close().closeAllConnections();
  });
  const [request] = await once(listener, "request");
  const { study, solved } = calculate({ design: "cluster-parallel", difference: 3, sd: 10, clusterSize: 25, icc: 0.1 });
  expect(JSON.parse(await text(request))).toEqual({
    errors: [],
    sizes: [solved.value, solved.value, solved.value],
    power: (await simulate(study, { replicates: 300, seed: 5 })).analyses.primary.power,
    banner: "rgb(10, 104, 112)",
    charts: 1,
  });
});
