import { html, nothing, render, type TemplateResult } from "lit";
import listings from "virtual:listings";
import { addressOf } from "../frame.ts";
import type { Listing } from "../listing.ts";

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

const examplesShown = 3;

function card({ id, title, summary, question, examples }: Listing): TemplateResult {
  return html`<li class="design">
    <h4><a href=${addressOf({ design: id })}>${title}</a></h4>
    <p class="question">${question}</p>
    <p class="quiet">${summary}</p>
    <ul aria-label="Worked examples of ${title}">
      ${examples
        .slice(0, examplesShown)
        .map(
          (example, index) =>
            html`<li>
              <a href=${addressOf({ design: id, example: index + 1 })}>${example.title}</a
              >${example.answer ? html`<span class="quiet">${example.answer}</span>` : nothing}
            </li>`,
        )}
    </ul>
  </li>`;
}

export function showHome(main: HTMLElement): void {
  const sections = Object.entries(shelves).map(([shelf, { title, about }]) => {
    const members = listings.filter((listing) => listing.shelf === shelf);
    return members.length === 0
      ? nothing
      : html`<section>
          <h3>${title}</h3>
          <p class="quiet">${about}</p>
          <ul class="designs">
            ${members.map(card)}
          </ul>
        </section>`;
  });
  render(
    html`<div class="opening">
        <h2>What kind of trial are you planning?</h2>
        <ol class="steps">
          <li><strong>Size it</strong> by formula, starting from a worked example.</li>
          <li><strong>Check it</strong> by simulating the trial and running its real analysis.</li>
          <li><strong>Save it</strong> as the sample-size section of your protocol.</li>
        </ol>
      </div>
      ${sections}`,
    main,
  );
}
