import { html, nothing, render } from "lit";
import listings from "virtual:listings";
import "../../components/index.ts";
import { problemsIn } from "../../components/activity.ts";
import { checkOpened } from "../../components/opening.ts";
import { shells } from "../../components/shell.ts";
import { copyButton } from "../../components/views/copy.ts";
import { unmarked } from "../../components/views/notices.ts";
import type { Workspace } from "../../components/workspace.ts";
import type { Draft } from "../../src/study/fields.ts";
import { fromLink, isLink } from "../../src/study/link.ts";
import { attributesOf, keysOf, type Choices } from "../builder/choices.ts";
import { optionsOf, settingsView, type Change } from "../builder/settings.ts";
import { formats, snippetOf, type Attributes } from "../builder/snippet.ts";
import { addressOf, siteAddress } from "../frame.ts";
import { beforeLeaving, keep, recall } from "../storage.ts";
import { packed, restored, unpacked } from "../studies/state-text.ts";

const isServed = location.protocol.startsWith("http");
const hasFiles = import.meta.env.PROD && !import.meta.env.OFFLINE;

/** A small calculator starts with the input that a visitor is likeliest to try. */
const firstInputs = ["icc", "effectSize", "difference", "treatedRisk", "hazardRatio", "winRatio", "n"];

export async function showBuilder(main: HTMLElement, wanted: string | null): Promise<void> {
  const { id: design, title } = listings.find(({ id }) => id === wanted) ?? listings[0];
  const choices: Choices = {
    ...{ isSmall: false, shown: {}, ranges: {}, labels: {}, figures: ["curve"], tabs: [], locked: [], colours: {} },
    theme: "light",
    sharesLinks: false,
    format: "html",
    script: isServed ? new URL("embed/trialwright.js", siteAddress).href : "https://your.site/embed/trialwright.js",
    ...(recall("sessionStorage", `embedding:${design}`) as object),
  };
  let [inHand, trouble]: [Draft | undefined, string] = [undefined, ""];
  try {
    if (isLink(location.hash)) inHand = (await checkOpened(fromLink(location.hash))).given;
  } catch (error) {
    trouble = `Your study could not be brought here. ${unmarked(problemsIn(error)[0].message)}`;
  }
  history.replaceState(null, "", addressOf({ page: "embed", design }));
  const kept = recall("sessionStorage", `embedded:${design}`);
  const state = typeof kept === "string" ? await unpacked(kept) : kept;
  const calculator = Object.assign(document.createElement("trialwright-calculator"), { design });
  const preview = document.createElement("trialwright-calculator");
  let workspace: Workspace | undefined;
  document.title = "Put a calculator on your site | Trialwright";

  const change: Change = (apply) => (event) => {
    apply(event.target as HTMLInputElement);
    draw();
  };

  function dress(attributes: Attributes): void {
    calculator.theme = choices.theme;
    for (const [name, colour] of Object.entries(choices.colours))
      for (const { style } of [calculator, preview]) style.setProperty(`--trialwright-${name}`, colour);
    for (const [name, value] of Object.entries(choices.isSmall ? attributes : {})) {
      if (!value) preview.removeAttribute(name);
      else if (value !== preview.getAttribute(name)) preview.setAttribute(name, value);
    }
  }

  function deliveryView(snippet: string, { answer }: Workspace): unknown {
    const script = html`<label
        >Address of the script<input
          type="text"
          name="script"
          .value=${choices.script}
          @input=${change(({ value }) => (choices.script = value))}
      /></label>
      <p class="quiet">
        ${hasFiles ? html`<a href="./trialwright-embed.zip" download>Download the files</a>, put them` : "Put the package's folder “embed”"}
        on your own server, and give the script's address here. From another server it loads only if that one allows it
        (CORS).
      </p>`;
    return html`<label
        >For<select name="format" @change=${change(({ value }) => (choices.format = value as Choices["format"]))}>
          ${optionsOf(isServed ? formats : { html: formats.html, react: formats.react }, choices.format)}
        </select></label
      >
      ${choices.format === "frame" ? html`<p class="quiet">The frame shows a page of this site, so it lasts as long as the site does.</p>` : script}
      <label
        >Paste this into your page<textarea
          name="snippet"
          readonly
          rows="9"
          spellcheck="false"
          .value=${snippet}
        ></textarea>
      </label>
      ${answer.problems.length > 0 ? html`<p class="alert">An input below needs attention, and visitors would see its error.</p>` : nothing}
      ${answer.data ? html`<p class="quiet">The snippet holds no data: visitors choose a file of their own.</p>` : nothing}
      ${isServed ? html`<label class="tick"><input type="checkbox" .checked=${choices.sharesLinks} @change=${change(({ checked }) => (choices.sharesLinks = checked))} />Offer share links, which open on this site</label>` : nothing}
      <div class="row main-action">${copyButton("Copy the snippet", () => snippet)}</div>`;
  }

  function draw(): void {
    const attributes = workspace ? attributesOf(workspace, choices) : {};
    const height = choices.isSmall ? 40 + Math.max(300, preview.offsetHeight) : 900;
    const snippet = snippetOf(choices.format, { ...choices, attributes, site: siteAddress, title, height });
    dress(attributes);
    const designs = Object.fromEntries(listings.map((listing) => [listing.id, listing.title]));
    render(
      html`<div class="opening">
          <h2>Put a calculator on your site</h2>
          <p>Set the starting values in the calculator at the foot of this page. The snippet follows what you type.</p>
        </div>
        ${trouble ? html`<p class="alert" role="alert">${trouble}</p>` : nothing}
        <div class="builder">
          <div class="panel">
            <label
              >Design<select
                name="design"
                @change=${change(({ value }) => location.assign(addressOf({ page: "embed", design: value })))}
              >
                ${optionsOf(designs, design)}
              </select></label
            >
            ${workspace && settingsView(workspace, choices, change)}
          </div>
          <div class="panel">${workspace && deliveryView(snippet, workspace)}</div>
          ${
            workspace && choices.isSmall
              ? html`<div class="preview">
                  <p class="quiet">As visitors see it, 320 pixels wide:</p>
                  ${preview}
                </div>`
              : nothing
          }
        </div>
        ${calculator}`,
      main,
    );
  }

  shells.set(calculator, {
    start(opened) {
      workspace = opened;
      if (!restored(opened, state) && !inHand) opened.openExample(0);
      if (inHand?.design === design) opened.open(inHand);
      const first = firstInputs.find((key) => keysOf(opened).includes(key));
      if (first && Object.keys(choices.shown).length === 0) choices.shown[first] = "slider";
    },
    open: () => false,
  });
  calculator.addController({ hostUpdated: draw });
  new ResizeObserver(() => requestAnimationFrame(draw)).observe(preview);
  beforeLeaving(() => {
    keep("sessionStorage", `embedding:${design}`, choices);
    if (workspace) keep("sessionStorage", `embedded:${design}`, packed(workspace.snapshot()).text);
  });
  draw();
}
