// Our sentences have gaps, such as {outcome} and {sources.icc}, which the author's words fill. What is put in is never
// read again, so it stays text.
import type { About, AboutName } from "./about.ts";
import { formsOf, namer } from "./names.ts";

export interface Piece {
  readonly text: string;
  /** Where in `about` the text comes from, such as "sources.icc". */
  readonly path?: string;
  /** What the gap asks for. */
  readonly prompt?: string;
  /** Nothing has been given, and the text is a prompt in square brackets. */
  readonly isGap?: boolean;
}

/** What the gap for each name asks for. */
const aboutPrompts: Readonly<Record<AboutName, string>> = {
  title: "title of the study",
  treatment: "name the treatment",
  control: "name the control",
  treatmentA: "name treatment A",
  treatmentB: "name treatment B",
  treatmentC: "name treatment C",
  treatmentD: "name treatment D",
  outcome: "name the primary outcome",
  competingEvent: "name the competing event",
  unit: "units",
  timeUnit: "unit of time",
  period: "length of a period",
  participants: "participants",
  clusters: "clusters",
  tailoring: "name the tailoring variables",
  analysis: "describe the primary analysis",
};

const sourcePrompts: Readonly<Record<string, string>> = {
  effect: "your grounds: why this is important or realistic",
  pilot: "describe the pilot",
  margin: "justify the margin",
  icc: "give the source, and how uncertain it is",
};

export const isEffectKey = (key: string): boolean =>
  /^(effectSize|difference|treatedR\w+|(risk|odds|rate|hazard|win)Ratio|relativeReduction)$/.test(key);

function pieceAt(slot: string, about: About): Piece {
  const [name, inner] = slot.split(".") as [AboutName | "sources", string?];
  const { sources = {} } = about;
  let [path, text, prompt]: [string, unknown, string?] = [name, about[name], aboutPrompts[name as AboutName]];
  if (name === "sources" && inner) {
    const key = (inner === "effect" && !sources.effect && Object.keys(sources).find(isEffectKey)) || inner;
    [path, text, prompt] = [`sources.${key}`, sources[key], sourcePrompts[inner] ?? "give the source"];
  }
  if (typeof text !== "string") return { path, prompt, text: `[${prompt}]`, isGap: true };
  return {
    path,
    prompt,
    text: name === "timeUnit" ? formsOf(text)[inner ? 0 : 1] : inner ? text.replace(/\.$/, "") : text,
  };
}

/** Plain text and gaps, in turn. A source goes in brackets, but for the effect's, which completes a sentence. */
export function piecesOf(sentences: string, about: About = {}): Piece[] {
  const named = namer(about);
  const pieces: Piece[] = [];
  let plain = "";
  for (const [at, part] of sentences.split(/(\uE000[^\uE001]*\uE001|\{\w+(?:\.\w+)?\})/).entries()) {
    const slot = part.slice(1, -1);
    if (at % 2 === 0) plain += named(part);
    else if (part[0] !== "{") plain += slot;
    else if (!/^sources\./.test(slot) && !Object.hasOwn(aboutPrompts, slot.split(".")[0])) plain += part;
    else {
      const piece = pieceAt(slot, about);
      const isAside = !piece.isGap && /^sources\.(?!effect$)/.test(slot);
      pieces.push({ text: plain + (isAside ? "(" : "") }, piece);
      plain = isAside ? ")" : "";
    }
  }
  return [...pieces, { text: plain }];
}

export const filled = (sentences: string, about?: About): string =>
  piecesOf(sentences, about)
    .map(({ text }) => text)
    .join("");
