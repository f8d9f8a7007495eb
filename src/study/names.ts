// Our sentences have stock words, such as "clusters", for which the author may have a name.
import type { About, AboutName } from "./about.ts";
import { capitalised } from "./format.ts";

/** Keeps a user's text, such as an endpoint's name, from being read as our own. */
export const verbatim = (text: string): string => `\uE000${text.replace(/[\uE000\uE001]/g, "")}\uE001`;

const irregular = ["child/children", "person/people", "woman/women", "man/men"];

/** The singular and plural of a noun that was given as either, or as "mouse/mice". */
export function formsOf(noun: string): string[] {
  if (noun.includes("/")) return noun.split("/").map((form) => form.trim());
  for (const forms of irregular) {
    const last = new RegExp(`\\b(${forms.replace("/", "|")})$`);
    if (last.test(noun)) return forms.split("/").map((form) => noun.replace(last, form));
  }
  if (/[^s]s$/.test(noun)) return [noun.replace(/ies$/, "y").replace(/(?<=ss|[cs]h|x)es$|s$/, ""), noun];
  return [noun, `${noun.replace(/(?<![aeou])y$/, "ie").replace(/(s|[cs]h|x)$/, "$1e")}s`];
}

const stock = [
  /\b(?:[Aa] )?(?:[Cc]luster|[Cc]entre|[Pp]articipant|[Pp]atient)s?\b(?![- ](?:random|autocorr|trial))/,
  /(?<=\b(?:under|to) )(?:treatment|control)\b(?! (?:[A-D]\b|path|arm))|^(?:Treatment|Control)$/,
  /(?<=\b(?:to|on|under|given|then) |(?:\bA|\bC|responders) and |treatments, )[A-D]\b(?!-)|(?<=^|“)[AB](?=, then| throughout)/,
].map(({ source }) => source);

function nameFor(word: string, about: About): string {
  if (word.length === 1) return about[`treatment${word}` as AboutName] ?? word;
  const [, article, noun] = /^([Aa] )?(.*)/.exec(word) ?? [];
  const lower = noun.toLowerCase();
  const isArm = lower === "treatment" || lower === "control";
  const given = about[isArm ? lower : lower.startsWith("c") ? "clusters" : "participants"];
  if (!given) return word;
  const name = isArm ? given : formsOf(given)[Number(noun.endsWith("s"))];
  const before = article ? `${article[0]}${/^[aeio]/i.test(name) ? "n" : ""} ` : "";
  return before + (noun === lower || /^.[A-Z]/.test(name) ? name : capitalised(name));
}

/** Puts the author's names in place of stock words. Doing so twice changes nothing more. */
export function namer(about: About = {}): (text: string) => string {
  const { clusters, participants, treatment, control, treatmentA, treatmentB, treatmentC, treatmentD } = about;
  const isText = (name: unknown): name is string => typeof name === "string" && name !== "";
  const names = [
    ...[clusters, participants].filter(isText).flatMap(formsOf),
    ...[treatment, control, treatmentA, treatmentB, treatmentC, treatmentD],
  ].filter(isText);
  if (names.length === 0) return (text) => text;
  const placed = names
    .flatMap((name) => [name, capitalised(name)])
    .sort((a, b) => b.length - a.length)
    .map((name) => name.replace(/[^\w\s]/g, (sign) => (sign < "\x7f" ? `\\${sign}` : sign)));
  const pattern = new RegExp(`(?<!\\w)((?:[Aa]n? )?(?:${placed.join("|")}))(?!\\w)|${stock.join("|")}`, "g");
  return (text) => text.replace(pattern, (word, isPlaced) => (isPlaced ? word : nameFor(word, about)));
}
