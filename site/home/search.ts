// Finds designs by the words of a protocol, and what to switch on in each.
import type { Listing } from "../listing.ts";

/** What trialists call things that the designs and features name otherwise. By id, or by type of outcome. */
const synonyms: Readonly<Record<string, string | undefined>> = {
  "two-arm": "parallel group individually randomised rct t-test superiority",
  "cluster-parallel": "crt group randomised parallel practices hospitals design effect",
  "stepped-wedge": "sw-crt crossover cross-over staircase rollout roll-out before after cohort batch layout glmm",
  "win-statistics": "ordinal composite hierarchical finkelstein schoenfeld desirability mann whitney rankin",
  smart: "sequential multiple assignment adaptive intervention",
  "cluster-smart": "sequential multiple assignment adaptive implementation",
  "optimal-regime": "personalised precision dtr",
  "dynamic-regime": "q-learning dtr personalised precision",
  "noncompliance-survival": "adherence cace complier instrumental",
  losses: "dropout drop-out attrition missing withdrawal",
  margin: "noninferiority margin",
  sizes: "cv varying",
  covariates: "ancova adjustment adjusted",
  visits: "longitudinal",
  allocation: "allocation 2:1",
  truth: "misspecified skewed contamination adherence",
  binary: "binary proportions dichotomous risk percentage",
  count: "count rates poisson incidence",
  survival: "survival time-to-event hazard log-rank logrank cox",
  continuous: "continuous means",
};

/** Words that any trial's description has. */
const idle = /^(a|an|and|the|of|for|with|in|to|trials?|study|design|sample|size|power|outcomes?|calculator)$/;

/** Words that are in a feature's title without naming it. */
const incidental = ["cluster", "time", "effect", "test", "arm", "arms", "randomised", "over"];

const wordsOf = (text: string): string[] =>
  text
    .toLowerCase()
    .replaceAll("iz", "is")
    .match(/[\p{L}\d]+/gu) ?? [];

export interface Match {
  readonly listing: Listing;
  readonly outcome?: string;
  readonly features: Listing["features"];
}

/** The designs that answer to every word, those that have the most of them in their own name first. */
export function search(listings: readonly Listing[], text: string): Match[] {
  const wanted = wordsOf(text).filter((word) => !idle.test(word));
  const found = (...texts: (string | undefined)[]): string[] => {
    const words = wordsOf(texts.join(" "));
    return wanted.filter((word) => words.some((other) => other.startsWith(word.replace(/(?<=...)s$/, ""))));
  };
  const scored = listings.flatMap((listing) => {
    const { id, title, summary, question, labels, examples } = listing;
    const named = found(title, synonyms[id]);
    const isNew = (word: string): boolean => !named.includes(word) && !incidental.includes(word);
    const outcome = listing.outcomes.find((kind) => found(synonyms[kind]).some(isNew));
    const candidates = listing.features
      .map((feature) => ({ feature, words: found(feature.title, synonyms[feature.id]) }))
      .filter(({ words }) => words.some(isNew));
    // "Unequal cluster sizes" asks for one feature, although "unequal" is in the title of another.
    const covers = (more: string[], words: string[]): boolean =>
      more.length > words.length && words.every((word) => more.includes(word));
    const best = candidates.filter(({ words }) => !candidates.some((other) => covers(other.words, words)));
    const strong = [...named, ...found(outcome && synonyms[outcome]), ...best.flatMap(({ words }) => words)];
    const weak = found(summary, question, labels, ...examples.map((example) => example.title));
    if (!wanted.every((word) => strong.includes(word) || weak.includes(word))) return [];
    return {
      listing,
      outcome,
      features: best.map(({ feature }) => feature),
      score: named.length + new Set(strong).size,
    };
  });
  return scored.sort((a, b) => b.score - a.score);
}
