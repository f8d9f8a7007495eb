// A few plain questions that lead to a design, with its outcome chosen and its sections added.
import { html, nothing, render } from "lit";
import { live } from "lit/directives/live.js";
import listings from "virtual:listings";
import { addressOf } from "../frame.ts";
import type { Listing } from "../listing.ts";

interface Answers {
  unit?: string;
  course?: string;
  outcome?: string;
}

const units = { people: "People, one by one", clusters: "Whole clinics, wards, schools or villages" };

/** The answers are designs' ids. */
const courses: Readonly<Record<string, Readonly<Record<string, string>>>> = {
  people: {
    "two-arm": "They stay in their arm",
    smart: "Some are randomised again, according to their response",
    "optimal-regime": "They are randomised twice, to learn who should get what",
  },
  clusters: {
    "cluster-parallel": "They stay in their arm",
    "stepped-wedge": "They switch to the treatment in turn, or cross over",
    "cluster-smart": "Some are randomised again, according to their response",
  },
};

const outcomes = {
  continuous: "A measurement or score",
  binary: "Yes or no",
  count: "A count of events",
  survival: "Time to an event",
  ranked: "Ordered categories, or several outcomes ranked",
};

function isLikely(feature: string, { unit, outcome }: Answers): boolean {
  if (feature === "covariates" || feature === "visits") return outcome === "continuous";
  return feature === "sizes" ? unit === "clusters" : ["losses", "margin", "allocation", "costs"].includes(feature);
}

/** Designs for a time to an event that something complicates. */
const survivalDesigns = ["noncompliance-survival", "multicentre-competing-risks", "qol-survival"];

const listingOf = (id?: string): Listing | undefined => listings.find((listing) => listing.id === id);

function outcomeView(answers: Answers, added: Set<string>, redraw: () => void): unknown {
  const { unit, course, outcome = "" } = answers;
  const isParallel = course === "two-arm" || course === "cluster-parallel";
  const isRanked = outcome === "ranked" && isParallel;
  const listing = listingOf(isRanked ? "win-statistics" : course);
  if (!listing) return nothing;
  const isCovered = isRanked || listing.outcomes.includes(outcome);
  const offered = listing.features.filter(({ id }) => isLikely(id, answers));
  const query = new URLSearchParams();
  if (isRanked && unit === "clusters") query.append("set", "assignment:cluster");
  if (!isRanked && isCovered && outcome !== "continuous") query.append("set", `outcome:${outcome}`);
  for (const { id } of offered) if (added.has(id)) query.append("add", id);
  const toggle = (id: string) => (): void => {
    if (!added.delete(id)) added.add(id);
    redraw();
  };
  const others = outcome === "survival" && isParallel ? survivalDesigns.flatMap((id) => listingOf(id) ?? []) : [];
  return html`${
      offered.length > 0
        ? html`<fieldset>
            <legend>Does it have any of these?</legend>
            ${offered.map(({ id, title }) => html`<label><input type="checkbox" .checked=${live(added.has(id))} @change=${toggle(id)} />${title}</label>`)}
          </fieldset>`
        : nothing
    }
    ${isCovered ? nothing : html`<p class="alert">This design is not sized for that kind of outcome. It opens on a measurement.</p>`}
    <p class="row">
      <a class="action main" href=${[addressOf({ design: listing.id }), String(query)].filter(Boolean).join("&")}
        >Open: ${listing.title}</a
      >
      ${others.length > 0 ? html`<span class="quiet">Or, if it fits better:</span>` : nothing}
      ${others.map(({ id, title }) => html`<a href=${addressOf({ design: id })}>${title}</a>`)}
    </p>`;
}

export function guide(): HTMLElement {
  const element = Object.assign(document.createElement("div"), { className: "panel guide" });
  const [answers, added]: [Answers, Set<string>] = [{}, new Set()];

  function question(name: keyof Answers, text: string, options: Readonly<Record<string, string>>): unknown {
    const choose = (value: string) => (): void => {
      answers[name] = value;
      draw();
    };
    return html`<fieldset>
      <legend>${text}</legend>
      ${Object.entries(options).map(([value, label]) => html`<label><input type="radio" name=${name} .checked=${live(answers[name] === value)} @change=${choose(value)} />${label}</label>`)}
    </fieldset>`;
  }

  function draw(): void {
    const { unit, course = "", outcome } = answers;
    const hasCourse = unit !== undefined && course in courses[unit];
    render(
      html`${question("unit", "Who or what is randomised?", units)}
      ${unit ? question("course", "What happens to them then?", courses[unit]) : nothing}
      ${hasCourse ? question("outcome", "What is the main outcome?", outcomes) : nothing}
      ${hasCourse && outcome ? outcomeView(answers, added, draw) : nothing}`,
      element,
    );
  }

  draw();
  return element;
}
