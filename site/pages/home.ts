import { html, nothing, render, type TemplateResult } from "lit";
import listings from "virtual:listings";
import { addressOf } from "../frame.ts";
import { guide } from "../home/guide.ts";
import { pictureOf } from "../home/pictures.ts";
import { search, type Match } from "../home/search.ts";
import type { Listing } from "../listing.ts";
import { allStudies, type SavedStudy } from "../studies/shelf.ts";

const shelves: Readonly<Record<Listing["shelf"], { title: string; about: string }>> = {
  common: {
    title: "Common designs",
    about: "Two treatments are compared, in people or in whole clinics, schools or villages.",
  },
  adaptive: {
    title: "Adaptive treatment strategies",
    about:
      "Treatment changes with each person's response, or is to be tailored to them. A SMART is a sequential multiple assignment randomised trial.",
  },
  specialised: {
    title: "Specialised designs",
    about: "Survival trials complicated by death, non-compliance, competing risks or sequences of treatment.",
  },
};

const recentShown = 3;

function card({ listing, outcome, features }: Match): TemplateResult {
  const { id, title, question, examples } = listing;
  const hasOutcome = outcome !== undefined && outcome !== "continuous";
  const extras = [...(hasOutcome ? [`set=outcome:${outcome}`] : []), ...features.map((feature) => `add=${feature.id}`)];
  const switchedOn = [...(hasOutcome ? [`A ${outcome} outcome`] : []), ...features.map((feature) => feature.title)];
  return html`<li class="design">
    ${pictureOf(id)}
    <div>
      <h4><a href=${[addressOf({ design: id }), ...extras].join("&")}>${title}</a></h4>
      <p class="quiet">${question}</p>
      ${switchedOn.length > 0 ? html`<p class="with">Opens with: ${switchedOn.join("; ")}</p>` : nothing}
      <details>
        <summary>Worked examples<span class="unseen"> of ${title}</span></summary>
        <ul>
          ${examples.map(
            (example, index) =>
              html`<li>
                <a href=${addressOf({ design: id, example: index + 1 })}>${example.title}</a
                >${example.answer ? html`<span class="quiet">${example.answer}</span>` : nothing}
              </li>`,
          )}
        </ul>
      </details>
    </div>
  </li>`;
}

const section = (title: string, about: string, matches: readonly Match[]): TemplateResult =>
  html`<section>
    <h3>${title}</h3>
    <p class="quiet">${about}</p>
    <ul class="designs">
      ${matches.map(card)}
    </ul>
  </section>`;

export function showHome(main: HTMLElement): void {
  const questions = guide();
  let [text, recent]: [string, readonly SavedStudy[]] = ["", []];

  function draw(): void {
    const matches = search(listings, text);
    const onInput = ({ target }: Event): void => {
      text = (target as HTMLInputElement).value;
      draw();
    };
    const shelved = Object.entries(shelves).map(([shelf, { title, about }]) =>
      section(
        title,
        about,
        listings.filter((listing) => listing.shelf === shelf).map((listing) => ({ listing, features: [] })),
      ),
    );
    const found = matches.length > 0 ? section("Designs that match", "", matches) : shelved;
    render(
      html`<div class="opening">
          <h2>What kind of trial are you planning?</h2>
          <p>Size it by formula, check it by simulation, and save the sample-size section of your protocol.</p>
          ${
            recent.length > 0
              ? html`<p class="row recent">
                  Go on with:
                  ${recent.map(({ id, name, design }) => html`<a href=${addressOf({ design, study: id })}>${name}</a>`)}
                </p>`
              : nothing
          }
        </div>
        ${questions}
        <label class="search"
          >Or search
          <input type="search" name="search" placeholder="non-inferiority, ICC, crossover…" @input=${onInput}
        /></label>
        <div role="status">
          ${matches.length === 0 ? html`<p class="alert">No design matches all of those words. Here is every one.</p>` : nothing}
        </div>
        ${text.trim() ? found : shelved}`,
      main,
    );
  }

  draw();
  allStudies().then(
    (studies) => {
      recent = studies.slice(0, recentShown);
      draw();
    },
    () => undefined,
  );
}
